// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: two threads take strict turns.
 *
 * Only one can be inside. But the turn goes to the other thread whether it
 * wants it or not, so when one stops asking, the other waits for ever at a
 * lock that nobody holds. `locklab check alternation` shows it.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 turn;
};

static bool alternation_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* Pairs with the release in alternation_unlock(). */
	while (smp_load_acquire(&lock->turn) != me->slot)
		if (!ll_wait(me))
			return false;
	return true;
}

static void alternation_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->turn, 1 - me->slot);
}

LL_KIND(.name		= "alternation",
	.summary	= "Strict turns: stalls when the other thread stops asking",
	.claims		= LOCKLAB_CLAIM_MUTUAL_EXCLUSION,
	.flags		= LOCKLAB_KIND_BROKEN | LOCKLAB_KIND_IRQ_SAFE,
	.slots		= 2,
	.lock		= alternation_lock,
	.unlock		= alternation_unlock);
