// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: tas-bounded.c, but a thread that wins the test-and-set
 * leaves its own waiting flag raised.
 *
 * A later releaser takes the stale flag for a waiter, and hands the lock to a
 * thread that is not asking. Nobody ever unlocks it again.
 * `locklab check tas-bounded-stale` shows the deadlock.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 held;
	u32 waiting[];
};

/* False if the lock has been handed to us after all. */
static bool stale_leave(struct ll_state *lock, struct ll_thread *me)
{
	return xchg_acquire(&lock->waiting[me->slot], 0);
}

static bool stale_lock(struct ll_state *lock, struct ll_thread *me)
{
	u32 *waiting = &lock->waiting[me->slot];

	WRITE_ONCE(*waiting, 1);
	/* Each acquire pairs with one of the releases in the unlock. */
	while (smp_load_acquire(waiting) && xchg_acquire(&lock->held, 1))
		if (!ll_wait(me))
			return !stale_leave(lock, me);
	/* The mistake: *waiting is not lowered here. */
	return true;
}

static void stale_unlock(struct ll_state *lock, struct ll_thread *me)
{
	unsigned int i;

	for (i = 1; i < me->slots; i++) {
		u32 *waiting = &lock->waiting[(me->slot + i) % me->slots];

		if (READ_ONCE(*waiting) && xchg_release(waiting, 0))
			return;
	}
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->held, 0);
}

static size_t stale_size(const struct ll_config *config)
{
	return config->slots * sizeof(u32);
}

LL_KIND(.name		= "tas-bounded-stale",
	.summary	= "The releaser leaves its own waiting flag raised",
	.claims		= LOCKLAB_CLAIM_MUTUAL_EXCLUSION,
	.flags		= LOCKLAB_KIND_BROKEN | LOCKLAB_KIND_IRQ_SAFE,
	.slots		= LL_MAX_SLOTS,
	.extra_size	= stale_size,
	.lock		= stale_lock,
	.unlock		= stale_unlock);
