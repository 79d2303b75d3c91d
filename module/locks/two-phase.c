// SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1
/*
 * The two-phase lock (Ousterhout, 1982): spin in the hope that the holder is
 * nearly done, then sleep. The word's three states are those of Drepper's
 * "Futexes Are Tricky" (2004), so an unlock wakes only if someone may sleep.
 *
 *	FREE <--> HELD --> CONTENDED --> FREE, and wake one
 *
 * A thread that has slept cannot know whether others still do, so it takes the
 * lock as CONTENDED. For the same reason giving up has nothing to undo: at
 * worst, an unlock wakes nobody.
 *
 * It has mutual exclusion and deadlock freedom. It is not FIFO: a newcomer can
 * take the lock while the woken thread is still on its way.
 */
#include <locklab/algorithm.h>

enum { LL_FREE, LL_HELD, LL_CONTENDED };

/*
 * Each look takes the cache line from the holder. Looks that come close together
 * also fall into step with a busy holder, and one CPU can then win nearly always.
 */
#define LL_BACKOFF_NS	1000

struct ll_state {
	u32 word;
};

static bool two_phase_trylock(struct ll_state *lock, struct ll_thread *me)
{
	/* Acquire, here and below: pairs with the release in the unlock. */
	return cmpxchg_acquire(&lock->word, LL_FREE, LL_HELD) == LL_FREE;
}

/* Out of line, so that the fast path saves no registers. */
static noinline bool two_phase_contend(struct ll_state *lock, struct ll_thread *me)
{
	while (ll_may_spin(me)) {
		if (!ll_wait(me))
			return false;
		if (READ_ONCE(lock->word) == LL_FREE && two_phase_trylock(lock, me))
			return true;
		ll_pause(LL_BACKOFF_NS);
	}

	while (xchg_acquire(&lock->word, LL_CONTENDED) != LL_FREE)
		if (!ll_futex_wait(me, &lock->word, LL_CONTENDED))
			return false;
	return true;
}

static bool two_phase_lock(struct ll_state *lock, struct ll_thread *me)
{
	return two_phase_trylock(lock, me) || two_phase_contend(lock, me);
}

static void two_phase_unlock(struct ll_state *lock, struct ll_thread *me)
{
	if (xchg_release(&lock->word, LL_FREE) == LL_CONTENDED)
		ll_futex_wake(me, &lock->word, 1);
}

LL_KIND(.name		= "two-phase",
	.summary	= "Spins for a set budget, then sleeps on the lock word",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.flags		= LOCKLAB_KIND_MAPPABLE,
	.lock		= two_phase_lock,
	.trylock	= two_phase_trylock,
	.unlock		= two_phase_unlock);
