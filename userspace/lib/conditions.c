// SPDX-License-Identifier: LGPL-2.1
/*
 * Conditions. Every wait in the kernel ends on a signal, the wait to take the
 * lock again included. Callers rely on holding it, so the library takes it.
 */
#include <errno.h>

#include "device.h"

/* Returns 0 or an errno. With EOWNERDEAD the lock is held all the same. */
static int relock(int lock)
{
	while (locklab_lock(lock))
		if (errno != EINTR)
			return errno;
	return 0;
}

/* @answer_is_enough: a signal that got through is a success, whatever follows. */
static int call_and_hold(unsigned long request, struct locklab_cond *args, int lock,
			 bool answer_is_enough)
{
	int error, relock_error = 0;

	if (locklab_call(request, args) >= 0)
		return 0;

	error = errno;
	if (args->outcome & LOCKLAB_OUTCOME_UNLOCKED)
		relock_error = relock(lock);
	if (relock_error)
		error = relock_error;
	else if (error == EINTR && answer_is_enough && args->outcome & LOCKLAB_OUTCOME_SIGNALLED)
		return 0;
	errno = error;
	return -1;
}

int locklab_cond_wait_until(int cond, int lock, uint64_t deadline)
{
	struct locklab_cond args = { .handle = cond, .lock = lock, .deadline_ns = deadline };

	return call_and_hold(LOCKLAB_IOC_COND_WAIT, &args, lock, true);
}

int locklab_cond_wait(int cond, int lock)
{
	return locklab_cond_wait_until(cond, lock, 0);
}

int locklab_cond_signal(int cond)
{
	return locklab_call(LOCKLAB_IOC_COND_SIGNAL, &(struct locklab_cond){ .handle = cond });
}

int locklab_cond_broadcast(int cond)
{
	struct locklab_cond args = { .handle = cond, .flags = LOCKLAB_BROADCAST };

	return locklab_call(LOCKLAB_IOC_COND_SIGNAL, &args);
}

int locklab_monitor_wait_until(int monitor, unsigned int condition, uint64_t deadline)
{
	struct locklab_cond args = {
		.handle = monitor, .condition = condition, .deadline_ns = deadline,
	};

	/* Success promises that nobody has entered since the signal. */
	return call_and_hold(LOCKLAB_IOC_COND_WAIT, &args, monitor, false);
}

int locklab_monitor_wait(int monitor, unsigned int condition)
{
	return locklab_monitor_wait_until(monitor, condition, 0);
}

int locklab_monitor_signal(int monitor, unsigned int condition)
{
	struct locklab_cond args = { .handle = monitor, .condition = condition };

	return call_and_hold(LOCKLAB_IOC_COND_SIGNAL, &args, monitor, true);
}
