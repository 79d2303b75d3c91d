// SPDX-License-Identifier: LGPL-2.1
/*
 * sem_t, on the kind that --semaphore names.
 *
 * A semaphore of glibc's, in the first half, keeps the value: a post goes there
 * first, and a wait last. So names, permissions and sem_getvalue() stay glibc's,
 * and the value is there for a child, or for a process that is not ours.
 *
 * As a rule the module's grant is final, so that a wrong kind shows. But where the
 * two counts can have drifted apart, a grant is only a hint to try glibc's.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>

#include "device.h"
#include "glibc.h"
#include "process.h"
#include "report.h"
#include "waiting.h"

#define DRIFTED		0x1u

/* A process that is not ours posts without a word to the module, so look this often. */
#define SLICE_NS	NS_PER_SECOND
/* A permit that is already there is either such a one, or on its way to another waiter. */
#define SHORT_SLICE_NS	(NS_PER_SECOND / 100)

struct semaphore {
	uint64_t glibc[2];
	struct anchor anchor;
};

_Static_assert(sizeof(struct semaphore) <= sizeof(sem_t), "it must fit in glibc's");

/* A wait in progress, as its cancellation handler needs it. */
struct wait {
	struct subject subject;
	struct binding *binding;
	struct note *note;
};

static struct subject subject_of(sem_t *posix, const void *caller)
{
	struct anchor *anchor = &((struct semaphore *)posix)->anchor;

	return (struct subject){ SEMAPHORE, settings.semaphore, posix, &anchor->word, anchor,
				 caller, 0 };
}

static bool is_ours(const struct subject *subject)
{
	static atomic_bool told;

	if (!on_locklab())
		return false;
	if (*subject->word & WORD_OURS)
		return true;
	tell_once(&told, "semaphores that were not set up under 'locklab exec'");
	return false;
}

static int fail_with(int error)
{
	if (error)
		errno = -error;
	return error ? -1 : 0;
}

static bool take_from_glibc(sem_t *posix)
{
	int saved = errno;
	bool taken = !glibc()->sem_trywait(posix);

	errno = saved;
	return taken;
}

/* Returns 0 or -errno. Only a drifted count can overflow, and then it has enough. */
static int post_to_module(const struct binding *binding)
{
	int result;

	do
		result = device_call(LOCKLAB_IOC_POST,
				     &(struct locklab_post){ .handle = binding->handle });
	while (result == -EINTR);
	return result > 0 || result == -EOVERFLOW ? 0 : result;
}

/* There is no telling whether we had been granted a permit, so put one back in case. */
static void cancel_wait(void *argument)
{
	struct wait *wait = argument;

	*wait->subject.word |= DRIFTED;
	post_to_module(wait->binding);
	unpin(wait->binding);
	end_note(wait->note);
}

static int sleep_in_module(struct wait *wait, uint64_t deadline)
{
	struct locklab_wait request = { .handle = wait->binding->handle, .deadline_ns = deadline };
	int result, type;

	pthread_cleanup_push(cancel_wait, wait);
	type = allow_cancellation();
	result = device_call(LOCKLAB_IOC_WAIT, &request);
	pthread_setcanceltype(type, NULL);
	pthread_cleanup_pop(false);
	return result;
}

/* Some kinds fail a try just because another thread is changing the count. */
static int try_in_module(const struct binding *binding)
{
	struct locklab_wait request = { .handle = binding->handle, .flags = LOCKLAB_TRY };
	struct locklab_value count = { .handle = binding->handle };
	int result;

	do
		result = device_call(LOCKLAB_IOC_WAIT, &request);
	while (result == -EAGAIN && !device_call(LOCKLAB_IOC_VALUE, &count) && count.value > 0 &&
	       !sched_yield());
	return result;
}

static uint64_t next_deadline(const struct subject *subject, const struct patience *patience)
{
	int value = 0;

	if (!(*subject->word & WORD_SHARED))
		return deadline_of(patience);
	sem_getvalue(subject->object, &value);
	return within(deadline_of(patience), value ? SHORT_SLICE_NS : SLICE_NS);
}

static int wait_in_glibc(sem_t *posix, const struct patience *patience)
{
	if (patience->until)
		return glibc()->sem_clockwait(posix, patience->clock, patience->until);
	return patience->try ? glibc()->sem_trywait(posix) : glibc()->sem_wait(posix);
}

/* Returns 0 or a negative errno; -ERESTART to go round again. */
static int attempt(struct wait *wait, const struct patience *patience)
{
	const struct subject *subject = &wait->subject;
	int result = patience->try ? try_in_module(wait->binding) :
				     sleep_in_module(wait, next_deadline(subject, patience));
	bool drifted = *subject->word & (DRIFTED | WORD_SHARED);

	if (result == -EINTR)
		return -EINTR;
	if (result == -EUSERS) {
		tell_of_crowd(wait->binding);
		*subject->word |= DRIFTED;
		return -EUSERS;
	}
	if (result && result != -EAGAIN && result != -ETIMEDOUT) {
		*subject->word |= DRIFTED;
		recover(wait->binding, result);
		return -ERESTART;
	}
	if ((!result || drifted) && (take_from_glibc(subject->object) || !drifted))
		return 0;
	if (patience->try)
		return -EAGAIN;
	return has_run_out(patience) ? -ETIMEDOUT : -ERESTART;
}

/* POSIX fixes the order of real-time waiters, and each slice would cost one its place. */
static bool must_keep_its_place(const struct subject *subject, const struct patience *patience)
{
	static atomic_bool told;
	int policy;

	if (patience->try || !(*subject->word & WORD_SHARED))
		return false;
	policy = sched_getscheduler(0) & ~SCHED_RESET_ON_FORK;
	if (policy != SCHED_FIFO && policy != SCHED_RR)
		return false;
	tell_once(&told, "the waits of real-time threads for semaphores that processes share");
	return true;
}

static int wait_on(sem_t *posix, const struct patience *patience, const void *caller)
{
	struct wait wait = { .subject = subject_of(posix, caller) };
	int error;

	if (!is_ours(&wait.subject) || must_keep_its_place(&wait.subject, patience))
		return wait_in_glibc(posix, patience);
	if (!is_valid(patience))
		return fail_with(-EINVAL);
	if (!patience->try)
		pthread_testcancel();

	do {
		wait.binding = pin(&wait.subject);
		if (!wait.note && patience->until)
			wait.note = begin_note(WAIT_TIMED, wait.binding->id, 0);
		else if (!wait.note && !patience->try && *wait.subject.word & WORD_SHARED)
			wait.note = begin_note(WAIT_STALLED, wait.binding->id, 0);
		error = attempt(&wait, patience);
		unpin(wait.binding);
	} while (error == -ERESTART && *wait.subject.word & WORD_OURS);
	end_note(wait.note);
	if (error == -EUSERS)
		return wait_in_glibc(posix, patience);
	return fail_with(error == -ERESTART ? -EINVAL : error);
}

EXPORT int sem_wait(sem_t *semaphore)
{
	return wait_on(semaphore, FOR_EVER, CALLER);
}

EXPORT int sem_trywait(sem_t *semaphore)
{
	return wait_on(semaphore, NOT_AT_ALL, CALLER);
}

EXPORT int sem_timedwait(sem_t *semaphore, const struct timespec *until)
{
	return wait_on(semaphore, UNTIL(CLOCK_REALTIME, until), CALLER);
}

EXPORT int sem_clockwait(sem_t *semaphore, clockid_t clock, const struct timespec *until)
{
	return wait_on(semaphore, UNTIL(clock, until), CALLER);
}

EXPORT int sem_post(sem_t *posix)
{
	const struct subject subject = subject_of(posix, CALLER);
	struct binding *binding;
	int error;

	if (!is_ours(&subject))
		return glibc()->sem_post(posix);

	/* Bind first, or the new object's value would count this permit twice. */
	binding = pin(&subject);
	if (glibc()->sem_post(posix)) {
		unpin(binding);
		return -1;
	}
	for (;;) {
		error = post_to_module(binding);
		/* The module's object ends when a waiter destroys the semaphore, too. */
		if (error && *subject.word & WORD_OURS)
			*subject.word |= DRIFTED;
		if (error)
			recover(binding, error);
		unpin(binding);
		if (!error || !(*subject.word & WORD_OURS))
			return 0;
		binding = pin(&subject);
	}
}

EXPORT int sem_init(sem_t *posix, int shared, unsigned int value)
{
	const struct subject subject = subject_of(posix, CALLER);

	if (glibc()->sem_init(posix, shared, value))
		return -1;
	if (on_locklab())
		anchor_init(&subject, shared);
	return 0;
}

EXPORT int sem_destroy(sem_t *posix)
{
	const struct subject subject = subject_of(posix, CALLER);

	if (on_locklab())
		anchor_destroy(&subject);
	return glibc()->sem_destroy(posix);
}

EXPORT sem_t *sem_open(const char *name, int flags, ...)
{
	unsigned int value = 0;
	mode_t mode = 0;
	sem_t *posix;
	va_list args;

	va_start(args, flags);
	if (flags & O_CREAT) {
		mode = va_arg(args, mode_t);
		value = va_arg(args, unsigned int);
	}
	va_end(args);

	posix = glibc()->sem_open(name, flags, mode, value);
	if (posix != SEM_FAILED && on_locklab()) {
		const struct subject subject = subject_of(posix, CALLER);

		/* "/name" and "name" are one semaphore. */
		while (*name == '/')
			name++;
		anchor_init_named(&subject, name);
	}
	return posix;
}
