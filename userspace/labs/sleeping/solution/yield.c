// SPDX-License-Identifier: GPL-2.0
/* Test-and-set that gives the CPU away after each failure. */
#include <locklab/algorithm.h>

struct ll_state {
	u32 held;
};

static bool yield_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION: return false if ll_yield(me) does. */
	while (xchg_acquire(&lock->held, 1)) {
		if (!ll_yield(me))
			return false;
	}
	/* END SOLUTION */
	return true;
}

static void yield_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION */
	/* Release: the critical section is seen before this is. */
	smp_store_release(&lock->held, 0);
	/* END SOLUTION */
}

LL_KIND(.name		= "my-yield",
	.summary	= "Test-and-set that yields",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.lock		= yield_lock,
	.unlock		= yield_unlock);
