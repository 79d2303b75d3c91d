// SPDX-License-Identifier: LGPL-2.1
/*
 * pthread_cond_t, on the kind "cond".
 *
 * A waiter that leaves the queue early, for a signal handler say, may miss a
 * wake-up. So it never queues again: it returns 0, which POSIX calls a spurious
 * wake-up. Nor does it look at the condition again, which may be gone.
 */
#include <errno.h>
#include <string.h>

#include "device.h"
#include "glibc.h"
#include "mutex.h"
#include "process.h"
#include "report.h"
#include "waiting.h"

#define GLIBC_COND_SHARED	1
#define OUTSIDERS_WAITING	1u

struct cond {
	struct anchor anchor;
	/* The futex of those whose mutex the module cannot give up for them. */
	_Atomic uint32_t outsiders;
	clockid_t clock;
};

_Static_assert(sizeof(struct cond) <= offsetof(pthread_cond_t, __data.__wrefs) &&
	       CLOCK_REALTIME == 0, "a condition must overlay glibc's");

/* A wait in progress, as its cancellation handler needs it. */
struct wait {
	pthread_mutex_t *mutex;
	const void *caller;
	struct binding *cond;
	struct binding *lock;
	struct note *note;
	struct locklab_cond request;
};

/* NULL if it is glibc's. */
static struct cond *ours(pthread_cond_t *posix)
{
	static atomic_bool told;

	if (!on_locklab())
		return NULL;
	if (!(posix->__data.__wrefs & GLIBC_COND_SHARED))
		return (struct cond *)posix;
	tell_once(&told, "conditions that were set up outside 'locklab exec'");
	return NULL;
}

static struct subject subject_of(struct cond *cond, const void *caller)
{
	return (struct subject){ COND, "cond", cond, &cond->anchor.word, &cond->anchor, caller, 0 };
}

static int send_signal(const struct binding *binding, uint32_t flags)
{
	return device_call(LOCKLAB_IOC_COND_SIGNAL,
			   &(struct locklab_cond){ .handle = binding->handle, .flags = flags });
}

static int end_wait(struct wait *wait, int grant)
{
	end_note(wait->note);
	unpin(wait->cond);
	if (!wait->lock)
		return -pthread_mutex_lock(wait->mutex);
	return mutex_reclaim(wait->mutex, wait->lock, grant, wait->caller);
}

/* The program's handlers must find the mutex held, and a signal must not die with us. */
static void cancel_wait(void *argument)
{
	struct wait *wait = argument;

	if (wait->request.outcome & LOCKLAB_OUTCOME_SIGNALLED)
		send_signal(wait->cond, 0);
	end_wait(wait, -EAGAIN);
}

static int sleep_in_module(struct wait *wait)
{
	int result, type;

	pthread_cleanup_push(cancel_wait, wait);
	type = allow_cancellation();
	result = device_call(LOCKLAB_IOC_COND_WAIT, &wait->request);
	pthread_setcanceltype(type, NULL);
	pthread_cleanup_pop(false);
	return result;
}

static void sleep_outside(struct wait *wait, void *word, uint32_t seen, uint64_t deadline)
{
	int type;

	pthread_cleanup_push(cancel_wait, wait);
	type = allow_cancellation();
	futex_wait(word, seen, deadline);
	pthread_setcanceltype(type, NULL);
	pthread_cleanup_pop(false);
}

/* The mutex is glibc's, or held off the books, or more than once. */
static int wait_outside(struct wait *wait, struct cond *cond, const struct patience *patience)
{
	uint32_t seen = atomic_fetch_or(&cond->outsiders, OUTSIDERS_WAITING) | OUTSIDERS_WAITING;
	int error = -pthread_mutex_unlock(wait->mutex);

	if (error) {
		unpin(wait->cond);
		return error;
	}
	wait->note = patience->until ? NULL : begin_note(WAIT_STALLED, wait->cond->id, 0);
	sleep_outside(wait, &cond->outsiders, seen, deadline_of(patience));
	error = has_run_out(patience) ? -ETIMEDOUT : 0;
	return end_wait(wait, -EAGAIN) ?: error;
}

static int wait_in_module(struct wait *wait, struct cond *cond, const struct patience *patience)
{
	int result, grant = -EAGAIN;

	wait->request.handle = wait->cond->handle;
	wait->request.lock = wait->lock->handle;
	wait->request.deadline_ns = deadline_of(patience);
	wait->note = patience->until ? begin_note(WAIT_TIMED, wait->cond->id, 0) : NULL;
	result = sleep_in_module(wait);

	/* It was refused at the door, so the lock was never given up. */
	if (result == -EUSERS) {
		tell_of_crowd(wait->cond);
		end_note(wait->note);
		mutex_reclaim(wait->mutex, wait->lock, 0, wait->caller);
		wait->lock = NULL;
		return wait_outside(wait, cond, patience);
	}
	if (result && result != -EOWNERDEAD && result != -ETIMEDOUT && result != -EINTR)
		recover(wait->cond, result);
	else if (!(wait->request.outcome & LOCKLAB_OUTCOME_UNLOCKED))
		grant = result == -EOWNERDEAD ? -EOWNERDEAD : 0;

	result = end_wait(wait, grant);
	if (result || wait->request.outcome & LOCKLAB_OUTCOME_SIGNALLED)
		return result;
	return has_run_out(patience) ? -ETIMEDOUT : 0;
}

static int wait_on(struct cond *cond, pthread_mutex_t *mutex, const struct patience *patience,
		   const void *caller)
{
	const struct subject subject = subject_of(cond, caller);
	struct wait wait = { .mutex = mutex, .caller = caller };

	if (!is_valid(patience))
		return -EINVAL;
	wait.cond = pin(&subject);
	wait.lock = mutex_lend(mutex, wait.cond, caller);
	if (!wait.lock)
		return wait_outside(&wait, cond, patience);
	return wait_in_module(&wait, cond, patience);
}

EXPORT int pthread_cond_wait(pthread_cond_t *posix, pthread_mutex_t *mutex)
{
	struct cond *cond = ours(posix);

	if (!cond)
		return glibc()->pthread_cond_wait(posix, mutex);
	return -wait_on(cond, mutex, FOR_EVER, CALLER);
}

EXPORT int pthread_cond_timedwait(pthread_cond_t *posix, pthread_mutex_t *mutex,
				  const struct timespec *until)
{
	struct cond *cond = ours(posix);

	if (!cond)
		return glibc()->pthread_cond_timedwait(posix, mutex, until);
	return -wait_on(cond, mutex, UNTIL(cond->clock, until), CALLER);
}

EXPORT int pthread_cond_clockwait(pthread_cond_t *posix, pthread_mutex_t *mutex, clockid_t clock,
				  const struct timespec *until)
{
	struct cond *cond = ours(posix);

	if (!cond)
		return glibc()->pthread_cond_clockwait(posix, mutex, clock, until);
	return -wait_on(cond, mutex, UNTIL(clock, until), CALLER);
}

/* With no binding nobody waits in the module, and if it has ended they have all been woken. */
static int wake(struct cond *cond, uint32_t flags, const void *caller)
{
	const struct subject subject = subject_of(cond, caller);
	struct binding *binding = pin_existing(&subject);
	uint32_t seen = cond->outsiders;
	bool outsiders = seen & OUTSIDERS_WAITING;
	int error;

	/* Adding one clears the flag, and leaves a value that no sleeper has seen. */
	if (outsiders && atomic_compare_exchange_strong(&cond->outsiders, &seen, seen + 1))
		futex_wake(&cond->outsiders);

	while (binding) {
		bool shared = binding->shared;

		error = send_signal(binding, flags);
		if (error)
			recover(binding, error);
		unpin(binding);
		/* But other processes may be waiting on its successor. */
		binding = error && shared ? pin_existing(&subject) : NULL;
	}
	return 0;
}

EXPORT int pthread_cond_signal(pthread_cond_t *posix)
{
	struct cond *cond = ours(posix);

	return cond ? wake(cond, 0, CALLER) : glibc()->pthread_cond_signal(posix);
}

EXPORT int pthread_cond_broadcast(pthread_cond_t *posix)
{
	struct cond *cond = ours(posix);

	if (!cond)
		return glibc()->pthread_cond_broadcast(posix);
	return wake(cond, LOCKLAB_BROADCAST, CALLER);
}

EXPORT int pthread_cond_init(pthread_cond_t *posix, const pthread_condattr_t *attributes)
{
	struct cond *cond = (struct cond *)posix;
	const struct subject subject = subject_of(cond, CALLER);
	int shared = PTHREAD_PROCESS_PRIVATE;

	if (!on_locklab())
		return glibc()->pthread_cond_init(posix, attributes);
	memset(posix, 0, sizeof(pthread_cond_t));
	if (attributes) {
		pthread_condattr_getclock(attributes, &cond->clock);
		pthread_condattr_getpshared(attributes, &shared);
	}
	/* A slow outsider of an earlier condition at this address must not take it for that. */
	cond->outsiders = clock_ns(CLOCK_MONOTONIC) << 1;
	anchor_init(&subject, shared);
	return 0;
}

EXPORT int pthread_cond_destroy(pthread_cond_t *posix)
{
	struct cond *cond = ours(posix);
	struct subject subject;

	if (!cond)
		return glibc()->pthread_cond_destroy(posix);
	subject = subject_of(cond, CALLER);
	anchor_destroy(&subject);
	return 0;
}
