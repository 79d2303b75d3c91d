// SPDX-License-Identifier: GPL-2.0
/*
 * Test-and-set that offers the CPU to another thread after each failure.
 *
 * If the holder was preempted, spinning only keeps it from running. Yielding
 * saves the rest of the time slice, but each waiter still costs a context
 * switch every time round; park.c lets them sleep.
 *
 * It has mutual exclusion and deadlock freedom, but a waiter can starve.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 held;
};

static bool yield_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* Acquire: pairs with the release in yield_unlock(). */
	while (xchg_acquire(&lock->held, 1))
		if (!ll_yield(me))
			return false;
	return true;
}

static void yield_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->held, 0);
}

LL_KIND(.name		= "yield",
	.summary	= "Test-and-set that yields the CPU on failure",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.lock		= yield_lock,
	.unlock		= yield_unlock);
