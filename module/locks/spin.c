// SPDX-License-Identifier: GPL-2.0
/*
 * The tuned spin lock: test-and-test-and-set (Rudolph and Segall, 1984) with
 * exponential backoff (Anderson, 1990).
 *
 * A waiter only reads until the lock looks free, so it spins in its own cache.
 * Each race that it then loses keeps it away for longer, which lets a busy
 * holder keep the cache line and take the lock again.
 *
 * That is why it is fast, and why it is unfair: it has mutual exclusion and
 * deadlock freedom, but a waiter can lose every race and starve.
 */
#include <locklab/algorithm.h>

#define LL_MIN_BACKOFF_NS	400
#define LL_MAX_BACKOFF_NS	1600

struct ll_state {
	u32 held;
};

static bool backoff_trylock(struct ll_state *lock, struct ll_thread *me)
{
	/* Acquire: pairs with the release in backoff_unlock(). */
	return !xchg_acquire(&lock->held, 1);
}

/* Out of line, so that the fast path saves no registers. */
static noinline bool backoff_contend(struct ll_state *lock, struct ll_thread *me)
{
	unsigned int backoff = LL_MIN_BACKOFF_NS;

	while (ll_wait(me)) {
		if (READ_ONCE(lock->held))
			continue;
		if (backoff_trylock(lock, me))
			return true;
		ll_pause(backoff);
		backoff = min_t(unsigned int, 2 * backoff, LL_MAX_BACKOFF_NS);
	}
	return false;
}

static bool backoff_lock(struct ll_state *lock, struct ll_thread *me)
{
	return backoff_trylock(lock, me) || backoff_contend(lock, me);
}

static void backoff_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->held, 0);
}

LL_KIND(.name		= "spin",
	.summary	= "Test-and-test-and-set with exponential backoff",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.lock		= backoff_lock,
	.trylock	= backoff_trylock,
	.unlock		= backoff_unlock);
