/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A binary semaphore, for the kinds that are built from them. It is open or
 * closed, and starts closed. A post goes straight to the longest waiter if
 * there is one. It does not count: two posts with no waiter are one.
 *
 * The forms with underscores are for a caller that holds the guard.
 */
#ifndef LOCKLAB_SYNC_BINARY_H
#define LOCKLAB_SYNC_BINARY_H

#include <locklab/algorithm.h>

struct ll_binary {
	bool open;
	struct ll_queue waiters;
};

static inline bool __binary_trywait(struct ll_binary *sem)
{
	if (!sem->open)
		return false;
	sem->open = false;
	return true;
}

static inline void __binary_post(struct ll_binary *sem, struct ll_thread *me)
{
	if (!ll_wake_first(&sem->waiters, me))
		sem->open = true;
}

static inline bool __must_check binary_wait(struct ll_binary *sem, struct ll_thread *me)
{
	bool granted;

	ll_guard(me);
	granted = __binary_trywait(sem) || ll_sleep_on(&sem->waiters, me);
	ll_unguard(me);
	return granted;
}

static inline void binary_post(struct ll_binary *sem, struct ll_thread *me)
{
	ll_guard(me);
	__binary_post(sem, me);
	ll_unguard(me);
}

#endif /* LOCKLAB_SYNC_BINARY_H */
