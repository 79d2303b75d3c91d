// SPDX-License-Identifier: LGPL-2.1
#include <errno.h>
#include <limits.h>
#include <linux/futex.h>
#include <sys/syscall.h>

#include "device.h"
#include "glibc.h"
#include "report.h"
#include "waiting.h"

/* About 270 years: later than anything, and far from overflow. */
#define LAST_SECOND	(1LL << 33)

uint64_t clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

bool clock_is_valid(const struct patience *patience)
{
	return patience->clock == CLOCK_REALTIME || patience->clock == CLOCK_MONOTONIC;
}

bool is_valid(const struct patience *patience)
{
	const struct timespec *until = patience->until;

	return !until ||
	       (clock_is_valid(patience) && until->tv_nsec >= 0 && until->tv_nsec < NS_PER_SECOND);
}

static uint64_t time_left(const struct patience *patience)
{
	const struct timespec *until = patience->until;
	uint64_t now = clock_ns(patience->clock), end;

	if (until->tv_sec < 0)
		return 0;
	end = (until->tv_sec < LAST_SECOND ? until->tv_sec : LAST_SECOND) * NS_PER_SECOND +
	      until->tv_nsec;
	return end > now ? end - now : 0;
}

uint64_t deadline_of(const struct patience *patience)
{
	uint64_t left;

	if (!patience->until)
		return 0;
	/* In this order, a delay between the two readings cannot make it early. */
	left = time_left(patience);
	return clock_ns(CLOCK_MONOTONIC) + left;
}

bool has_run_out(const struct patience *patience)
{
	return patience->until && !time_left(patience);
}

uint64_t within(uint64_t deadline, uint64_t ns)
{
	uint64_t soon = clock_ns(CLOCK_MONOTONIC) + ns;

	return deadline && deadline < soon ? deadline : soon;
}

int take(struct binding *binding, uint32_t flags, const struct patience *patience)
{
	struct note *note = patience->until ? begin_note(WAIT_TIMED, binding->id, 0) : NULL;
	struct locklab_wait request = {
		.handle = binding->handle,
		.flags = flags | (patience->try ? LOCKLAB_TRY : 0),
	};
	int result;

	do {
		request.deadline_ns = deadline_of(patience);
		result = device_call(LOCKLAB_IOC_LOCK, &request);
	} while (result == -EINTR || (result == -ETIMEDOUT && !has_run_out(patience)));
	end_note(note);

	switch (result) {
	case 0:
	case -EOWNERDEAD:
	case -EBUSY:
	case -ETIMEDOUT:
	case -EDEADLK:
		return result;
	case -EUSERS:
		tell_of_crowd(binding);
		return -EUSERS;
	default:
		recover(binding, result);
		return -EAGAIN;
	}
}

bool give_back(struct binding *binding)
{
	struct locklab_handle request = { .handle = binding->handle };
	int result = device_call(LOCKLAB_IOC_UNLOCK, &request);

	if (result && result != -EPERM)
		recover(binding, result);
	return !result;
}

int stall(const struct binding *binding, void *word, uint32_t seen, pid_t holder,
	  const struct patience *patience)
{
	struct note *note;

	if (patience->try)
		return -EBUSY;
	if (has_run_out(patience))
		return -ETIMEDOUT;
	note = patience->until ? NULL : begin_note(WAIT_STALLED, binding->id, holder);
	futex_wait(word, seen, deadline_of(patience));
	end_note(note);
	return -EAGAIN;
}

int allow_cancellation(void)
{
	int type;

	/* NOLINTNEXTLINE(cert-pos47-c): a deferred request sends no signal to end the call */
	pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, &type);
	return type;
}

void futex_wait(void *word, uint32_t seen, uint64_t deadline)
{
	const struct timespec until = { deadline / NS_PER_SECOND, deadline % NS_PER_SECOND };
	int saved = errno;

	glibc()->syscall(SYS_futex, word, FUTEX_WAIT_BITSET, seen, deadline ? &until : NULL, NULL,
			 FUTEX_BITSET_MATCH_ANY);
	errno = saved;
}

/* The word may have been freed by now, which at worst wakes someone for nothing. */
void futex_wake(void *word)
{
	int saved = errno;

	glibc()->syscall(SYS_futex, word, FUTEX_WAKE, INT_MAX);
	errno = saved;
}
