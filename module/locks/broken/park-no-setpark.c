// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: park.c, but a waiter does not announce that it will park.
 *
 * If the unlock comes after the waiter has dropped the guard and before it has
 * parked, the unpark finds it awake and does nothing. The waiter then sleeps
 * for ever, and the lock has been handed to it.
 * `locklab check park-no-setpark` shows the lost wake-up.
 */
#include <locklab/algorithm.h>

struct ll_state {
	bool held;
	struct ll_queue waiters;
};

static bool no_setpark_leave(struct ll_thread *me);

static bool no_setpark_lock(struct ll_state *lock, struct ll_thread *me)
{
	ll_guard(me);
	if (!lock->held) {
		lock->held = true;
		ll_unguard(me);
		return true;
	}
	ll_enqueue(&lock->waiters, me);
	/* The mistake: no ll_setpark() here. */
	ll_unguard(me);
	return ll_park(me) || !no_setpark_leave(me);
}

static void no_setpark_unlock(struct ll_state *lock, struct ll_thread *me)
{
	ll_guard(me);
	if (!ll_wake_first(&lock->waiters, me))
		lock->held = false;
	ll_unguard(me);
}

/* False if an unlock has taken us off the queue, and so made the lock ours. */
static bool no_setpark_leave(struct ll_thread *me)
{
	bool queued;

	ll_guard(me);
	queued = me->queue;
	if (queued)
		ll_dequeue(me);
	ll_unguard(me);
	return queued;
}

LL_KIND(.name		= "park-no-setpark",
	.summary	= "The wake-up can come between dropping the guard and parking, and is lost",
	.claims		= LOCKLAB_CLAIM_MUTUAL_EXCLUSION,
	.flags		= LOCKLAB_KIND_BROKEN,
	.lock		= no_setpark_lock,
	.unlock		= no_setpark_unlock);
