// SPDX-License-Identifier: GPL-2.0
/*
 * Test-and-set: store 1 and learn the old value, in one indivisible step.
 * Whoever finds 0 has the lock.
 *
 * It has mutual exclusion and deadlock freedom, but a waiter can lose every
 * race and starve. Each attempt is a write, so the waiters keep taking the
 * cache line from each other, and from the holder who needs it to unlock.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 held;
};

static bool tas_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* Acquire: pairs with the release in tas_unlock(). */
	while (xchg_acquire(&lock->held, 1))
		if (!ll_wait(me))
			return false;
	return true;
}

static void tas_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->held, 0);
}

LL_KIND(.name		= "tas",
	.summary	= "Test-and-set in a loop",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.lock		= tas_lock,
	.unlock		= tas_unlock);
