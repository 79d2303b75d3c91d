// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: a bakery with no choosing flags, in which a thread enters
 * only if its number is the lowest outright.
 *
 * Two threads that choose at once take the same number, and each waits for the
 * other for ever. `locklab check bakery-no-tiebreak` shows the deadlock.
 */
#include <locklab/algorithm.h>

struct ll_state {
	__DECLARE_FLEX_ARRAY(u64, number);	/* 0: not asking */
};

/* Must we, with the number @mine, wait for slot @i? */
static bool no_tiebreak_behind(struct ll_state *lock, struct ll_thread *me, u64 mine,
			       unsigned int i)
{
	/* Pairs with the release in no_tiebreak_unlock(). */
	u64 theirs = smp_load_acquire(&lock->number[i]);

	/* The mistake: with equal numbers, this is true for both. */
	return theirs && theirs <= mine;
}

static void no_tiebreak_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->number[me->slot], 0);
}

static bool no_tiebreak_lock(struct ll_state *lock, struct ll_thread *me)
{
	u64 highest = 0;
	unsigned int i;

	for (i = 0; i < me->slots; i++)
		highest = max_t(u64, highest, READ_ONCE(lock->number[i]));
	/* Our number before we read theirs: pairs with their same fence. */
	smp_store_mb(lock->number[me->slot], highest + 1);

	for (i = 0; i < me->slots; i++) {
		while (i != me->slot && no_tiebreak_behind(lock, me, highest + 1, i)) {
			if (!ll_wait(me)) {
				no_tiebreak_unlock(lock, me);
				return false;
			}
		}
	}
	return true;
}

static size_t no_tiebreak_size(const struct ll_config *config)
{
	return config->slots * sizeof(u64);
}

LL_KIND(.name		= "bakery-no-tiebreak",
	.summary	= "No choosing flags, and equal numbers wait for each other",
	.flags		= LOCKLAB_KIND_BROKEN | LOCKLAB_KIND_IRQ_SAFE,
	.slots		= LL_MAX_SLOTS,
	.extra_size	= no_tiebreak_size,
	.lock		= no_tiebreak_lock,
	.unlock		= no_tiebreak_unlock);
