// SPDX-License-Identifier: GPL-2.0
/*
 * Test-and-test-and-set (Rudolph and Segall, 1984): read until the lock looks
 * free, and only then try to take it.
 *
 * Waiters spin in their own caches while the lock is held. But each unlock
 * sends them all for the line at once; spin.c adds backoff against that.
 *
 * It has mutual exclusion and deadlock freedom, but a waiter can starve.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 held;
};

static bool ttas_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* Acquire: pairs with the release in ttas_unlock(). */
	while (READ_ONCE(lock->held) || xchg_acquire(&lock->held, 1))
		if (!ll_wait(me))
			return false;
	return true;
}

static void ttas_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->held, 0);
}

LL_KIND(.name		= "ttas",
	.summary	= "Reads until the lock looks free, then test-and-set",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.lock		= ttas_lock,
	.unlock		= ttas_unlock);
