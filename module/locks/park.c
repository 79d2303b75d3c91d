// SPDX-License-Identifier: GPL-2.0
/*
 * A lock that sleeps. The guard, a spin lock that is held only briefly,
 * protects a flag and a queue. A thread that finds the flag set joins the
 * queue and parks. An unlock with waiters leaves the flag set and unparks the
 * first, which wakes up holding the lock.
 *
 * A waiter must drop the guard before it parks, and the unlock can come in
 * between. So it announces the park first, and an early unpark then counts.
 *
 * It has mutual exclusion, and is FIFO. But once a queue has formed, every
 * pass waits for a sleeping thread to be scheduled.
 */
#include <locklab/algorithm.h>

struct ll_state {
	bool held;
	struct ll_queue waiters;
};

static bool park_leave(struct ll_thread *me);

static bool park_lock(struct ll_state *lock, struct ll_thread *me)
{
	ll_guard(me);
	if (!lock->held) {
		lock->held = true;
		ll_unguard(me);
		return true;
	}
	ll_enqueue(&lock->waiters, me);
	ll_setpark(me);
	ll_unguard(me);
	return ll_park(me) || !park_leave(me);
}

static void park_unlock(struct ll_state *lock, struct ll_thread *me)
{
	ll_guard(me);
	if (!ll_wake_first(&lock->waiters, me))
		lock->held = false;
	ll_unguard(me);
}

/* False if an unlock has taken us off the queue, and so made the lock ours. */
static bool park_leave(struct ll_thread *me)
{
	bool queued;

	ll_guard(me);
	queued = me->queue;
	if (queued)
		ll_dequeue(me);
	ll_unguard(me);
	return queued;
}

LL_KIND(.name		= "park",
	.summary	= "A guard and a FIFO queue of sleepers, with direct hand-off",
	.claims		= LL_FIFO_LOCK,
	.lock		= park_lock,
	.unlock		= park_unlock);
