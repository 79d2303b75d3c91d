// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: wait until the flag is down, then raise it.
 *
 * The test and the set are two steps, so two threads can both pass the test
 * before either sets. `locklab run flag` loses updates, and
 * `locklab check flag` shows the interleaving.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 flag;
};

static bool flag_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* Pairs with the release in flag_unlock(). */
	while (smp_load_acquire(&lock->flag))
		if (!ll_wait(me))
			return false;
	WRITE_ONCE(lock->flag, 1);
	return true;
}

static void flag_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->flag, 0);
}

LL_KIND(.name		= "flag",
	.summary	= "Waits for 0, then stores 1, as two steps",
	.claims		= LOCKLAB_CLAIM_DEADLOCK_FREE,
	.flags		= LOCKLAB_KIND_BROKEN | LOCKLAB_KIND_IRQ_SAFE,
	.lock		= flag_lock,
	.unlock		= flag_unlock);
