// SPDX-License-Identifier: GPL-2.0
/*
 * Compare-and-swap: store 1 only if the word holds 0, in one indivisible step.
 *
 * The instruction can do far more than test-and-set, but a lock has no use for
 * the difference. On x86 even an attempt that fails takes the cache line.
 *
 * It has mutual exclusion and deadlock freedom, but a waiter can starve.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 held;
};

static bool cas_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* Acquire: pairs with the release in cas_unlock(). */
	while (cmpxchg_acquire(&lock->held, 0, 1) != 0)
		if (!ll_wait(me))
			return false;
	return true;
}

static void cas_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->held, 0);
}

LL_KIND(.name		= "cas",
	.summary	= "Compare-and-swap in a loop",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.lock		= cas_lock,
	.unlock		= cas_unlock);
