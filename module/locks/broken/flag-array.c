// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: raise your own flag, then wait for the other's to fall.
 *
 * Only one can be inside. But if both raise their flags before either looks,
 * each waits for the other for ever. `locklab run flag-array` ends in that
 * deadlock, and `locklab check flag-array` shows the interleaving.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 flag[2];
};

static void flag_array_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->flag[me->slot], 0);
}

static bool flag_array_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* Our flag before our look at theirs: pairs with their same fence. */
	smp_store_mb(lock->flag[me->slot], 1);

	/* Pairs with the release in flag_array_unlock(). */
	while (smp_load_acquire(&lock->flag[1 - me->slot])) {
		if (!ll_wait(me)) {
			flag_array_unlock(lock, me);
			return false;
		}
	}
	return true;
}

LL_KIND(.name		= "flag-array",
	.summary	= "Each raises its flag and waits for the other's to fall",
	.claims		= LOCKLAB_CLAIM_MUTUAL_EXCLUSION,
	.flags		= LOCKLAB_KIND_BROKEN | LOCKLAB_KIND_IRQ_SAFE,
	.slots		= 2,
	.lock		= flag_array_lock,
	.unlock		= flag_array_unlock);
