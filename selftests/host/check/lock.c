// SPDX-License-Identifier: GPL-2.0
/* A student's test-and-set lock. The tests put their mistakes at the marks. */
#include <locklab/algorithm.h>

struct ll_state {
	u32 count;
	u32 held;
};

/* GLOBAL */

static bool mine_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEFORE */
	while (xchg(&lock->held, 1)) {
		if (!ll_wait(me))
			return false;
	}
	/* AFTER */
	return true;
}

static void mine_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* Pairs with the xchg() in mine_lock(). */
	smp_store_release(&lock->held, 0);
}

LL_KIND(.name		= "mine",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.lock		= mine_lock,
	.unlock		= mine_unlock);
