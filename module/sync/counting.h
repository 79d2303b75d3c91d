/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What four attempts at a counting semaphore from binary ones have in common.
 *
 * Each keeps a count under a mutex. A waiter that takes the count below zero
 * releases the mutex, and then sleeps on a second semaphore, the delay. Posts
 * can come between those two steps, and the delay cannot count them. The
 * attempts differ in what they do about that.
 *
 * The mutex is all the exclusion that the published algorithms need. But a
 * waiter that gives up cannot wait for the mutex to settle its account. It uses
 * the guard, so whoever serves waiters holds the guard too.
 */
#ifndef LOCKLAB_SYNC_COUNTING_H
#define LOCKLAB_SYNC_COUNTING_H

#include "binary.h"

struct ll_state {
	struct ll_binary mutex;
	struct ll_binary delay;
	atomic_t count;		/* free permits, or -n: n waiters are not yet served */
	int wakeups;		/* waiters that are served, and have yet to go on */
	int max_value;
};

static inline void counting_init(struct ll_state *sem, const struct ll_config *config)
{
	sem->mutex.open = true;
	atomic_set(&sem->count, config->value);
	sem->max_value = config->max_value;
}

static inline s64 counting_value(struct ll_state *sem, struct ll_thread *me)
{
	return atomic_read(&sem->count);
}

/*
 * Add @permits to the count, and return how many waiters that serves, or -1 if
 * it would pass the maximum. Needs the mutex and the guard.
 */
static inline int counting_add(struct ll_state *sem, u32 permits)
{
	s64 old = atomic_read(&sem->count);

	if (old + permits > sem->max_value)
		return -1;
	atomic_set(&sem->count, old + permits);
	return old < 0 ? (int)min_t(s64, permits, -old) : 0;
}

/*
 * For a waiter that gave up at the delay, with the guard held. The count does
 * not say who is served, so any waiter may go while one is not. False if all
 * are: the caller then has its permit, and a signal is on its way in vain.
 */
static inline bool counting_withdraw(struct ll_state *sem)
{
	if (atomic_read(&sem->count) >= 0)
		return false;
	atomic_inc(&sem->count);
	return true;
}

#endif /* LOCKLAB_SYNC_COUNTING_H */
