// SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1
/*
 * A lock on a futex (Franke, Russell and Kirkwood, 2002). The top bit of one
 * word is the lock, and the other bits count the waiters. With no contention,
 * locking and unlocking are one atomic instruction each.
 *
 * A waiter sleeps at once, but only if the word is still as it last saw it.
 * That closes the gap in which a wake-up could be lost.
 *
 * It has mutual exclusion and deadlock freedom. A woken thread is given
 * nothing and must race newcomers for the bit, so it can starve. Giving up is
 * just leaving the count.
 */
#include <locklab/algorithm.h>

#define LL_HELD	0x80000000U

struct ll_state {
	atomic_t word;
};

/* Set the bit, and return the word as it was. */
static u32 futex_test_and_set(struct ll_state *lock)
{
	/* Acquire: pairs with the release in futex_unlock(). */
	return atomic_fetch_or_acquire(LL_HELD, &lock->word);
}

static bool futex_lock(struct ll_state *lock, struct ll_thread *me)
{
	u32 seen;

	if (!(futex_test_and_set(lock) & LL_HELD))
		return true;

	atomic_inc(&lock->word);
	do {
		seen = futex_test_and_set(lock);
	} while (seen & LL_HELD && ll_futex_wait(me, (u32 *)&lock->word, seen));
	atomic_dec(&lock->word);
	return !(seen & LL_HELD);
}

static void futex_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* Adding the top bit to itself clears it, and leaves the count. */
	if (atomic_add_return_release(LL_HELD, &lock->word))
		ll_futex_wake(me, (u32 *)&lock->word, 1);
}

LL_KIND(.name		= "futex",
	.summary	= "The top bit is the lock and the rest counts waiters; never spins",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.flags		= LOCKLAB_KIND_MAPPABLE,
	.lock		= futex_lock,
	.unlock		= futex_unlock);
