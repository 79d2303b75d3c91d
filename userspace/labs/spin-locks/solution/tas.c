// SPDX-License-Identifier: GPL-2.0
/* A test-and-set lock. */
#include <locklab/algorithm.h>

struct ll_state {
	u32 held;
};

static bool tas_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION: spin until it is yours. Return false if ll_wait(me) does. */
	while (xchg_acquire(&lock->held, 1)) {
		if (!ll_wait(me))
			return false;
	}
	/* END SOLUTION */
	return true;
}

static void tas_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION */
	/* Release: the critical section is seen before this is. */
	smp_store_release(&lock->held, 0);
	/* END SOLUTION */
}

LL_KIND(.name		= "my-tas",
	.summary	= "Test-and-set",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.lock		= tas_lock,
	.unlock		= tas_unlock);
