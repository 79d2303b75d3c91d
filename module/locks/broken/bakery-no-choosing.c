// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: the bakery without its choosing flags.
 *
 * Two threads choose the same number. The one in the higher slot shows its
 * number first, sees no rival, and enters. Then the other shows its own, wins
 * the tie, and enters too. `locklab check bakery-no-choosing` shows it.
 */
#include <locklab/algorithm.h>

struct ll_state {
	__DECLARE_FLEX_ARRAY(u64, number);	/* 0: not asking */
};

/* Must we, with the number @mine, wait for slot @i? */
static bool no_choosing_behind(struct ll_state *lock, struct ll_thread *me, u64 mine,
			       unsigned int i)
{
	/* Pairs with the release in no_choosing_unlock(). */
	u64 theirs = smp_load_acquire(&lock->number[i]);

	/* The mistake: 0 may also mean that it is about to show a number. */
	return theirs && (theirs < mine || (theirs == mine && i < me->slot));
}

static void no_choosing_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->number[me->slot], 0);
}

static bool no_choosing_lock(struct ll_state *lock, struct ll_thread *me)
{
	u64 highest = 0;
	unsigned int i;

	for (i = 0; i < me->slots; i++)
		highest = max_t(u64, highest, READ_ONCE(lock->number[i]));
	/* Our number before we read theirs: pairs with their same fence. */
	smp_store_mb(lock->number[me->slot], highest + 1);

	for (i = 0; i < me->slots; i++) {
		while (i != me->slot && no_choosing_behind(lock, me, highest + 1, i)) {
			if (!ll_wait(me)) {
				no_choosing_unlock(lock, me);
				return false;
			}
		}
	}
	return true;
}

static size_t no_choosing_size(const struct ll_config *config)
{
	return config->slots * sizeof(u64);
}

LL_KIND(.name		= "bakery-no-choosing",
	.summary	= "The bakery with no choosing flags",
	.flags		= LOCKLAB_KIND_BROKEN | LOCKLAB_KIND_IRQ_SAFE,
	.slots		= LL_MAX_SLOTS,
	.extra_size	= no_choosing_size,
	.lock		= no_choosing_lock,
	.unlock		= no_choosing_unlock);
