// SPDX-License-Identifier: GPL-2.0
/* A lock with a queue of sleepers. The guard protects both fields. */
#include <locklab/algorithm.h>

struct ll_state {
	bool held;
	struct ll_queue waiters;
};

/* For a waiter whose ll_park() said to give up. True if it was handed the lock after all. */
static inline bool granted_anyway(struct ll_thread *me)
{
	bool granted;

	ll_guard(me);
	granted = !me->queue;
	if (!granted)
		ll_dequeue(me);
	ll_unguard(me);
	return granted;
}

static bool park_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION: take it if it is free; otherwise queue, and park. */
	bool busy;

	ll_guard(me);
	busy = lock->held;
	lock->held = true;
	if (busy) {
		ll_enqueue(&lock->waiters, me);
		ll_setpark(me);
	}
	ll_unguard(me);
	if (busy && !ll_park(me))
		return granted_anyway(me);
	/* END SOLUTION */
	return true;
}

static void park_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION: hand it to the first waiter, if there is one. */
	ll_guard(me);
	lock->held = ll_wake_first(&lock->waiters, me);
	ll_unguard(me);
	/* END SOLUTION */
}

LL_KIND(.name		= "my-park",
	.summary	= "A queue of sleepers",
	.claims		= LL_FIFO_LOCK,
	.lock		= park_lock,
	.unlock		= park_unlock);
