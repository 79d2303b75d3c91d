// SPDX-License-Identifier: GPL-2.0
/* A lock that spins while its budget lasts, and then sleeps on its word. */
#include <locklab/algorithm.h>

enum { FREE, HELD, SLEPT_ON };

struct ll_state {
	u32 word;
};

static bool two_phase_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION: spin while ll_may_spin(me), then ll_futex_wait(). */
	while (cmpxchg(&lock->word, FREE, HELD) != FREE) {
		if (ll_may_spin(me)) {
			if (!ll_wait(me))
				return false;
			continue;
		}
		/* Others may be asleep too, so keep the mark even on getting the lock. */
		while (xchg(&lock->word, SLEPT_ON) != FREE)
			if (!ll_futex_wait(me, &lock->word, SLEPT_ON))
				return false;
		break;
	}
	/* END SOLUTION */
	return true;
}

static void two_phase_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION: ll_futex_wake(), but only if someone may be asleep. */
	if (xchg(&lock->word, FREE) == SLEPT_ON)
		ll_futex_wake(me, &lock->word, 1);
	/* END SOLUTION */
}

LL_KIND(.name		= "my-two-phase",
	.summary	= "Spins, then sleeps",
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.lock		= two_phase_lock,
	.unlock		= two_phase_unlock);
