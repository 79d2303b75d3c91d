// SPDX-License-Identifier: GPL-2.0
/*
 * The bakery (Lamport, 1974): take a number above all that you can see, then
 * wait for everyone with a lower one.
 *
 * Two threads that choose at once may take the same number, so the slot breaks
 * ties. And one that is still choosing may be about to show a lower number, so
 * the others wait until it has.
 *
 * It has mutual exclusion from loads and stores alone, and is FIFO. But every
 * pass reads every slot, and the numbers grow until the bakery is empty: at
 * one a nanosecond, 64 bits last five centuries.
 *
 * A waiter gives up as a holder leaves, by throwing its number away.
 */
#include <locklab/algorithm.h>

struct ll_customer {
	u64 number;		/* 0: not asking */
	bool choosing;
};

struct ll_state {
	__DECLARE_FLEX_ARRAY(struct ll_customer, customer);
};

static u64 bakery_doorway(struct ll_state *lock, struct ll_thread *me)
{
	struct ll_customer *self = &lock->customer[me->slot];
	u64 highest = 0;
	unsigned int i;

	/* Our flag before we read numbers: pairs with the fence below. */
	smp_store_mb(self->choosing, true);
	for (i = 0; i < me->slots; i++)
		highest = max_t(u64, highest, READ_ONCE(lock->customer[i].number));
	WRITE_ONCE(self->number, highest + 1);
	/* Publishes the number: pairs with the first acquire in bakery_behind(). */
	smp_store_release(&self->choosing, false);
	/* Our number before we read flags: pairs with the fence above. */
	smp_mb();
	return highest + 1;
}

/* Must we, with the number @mine, wait for slot @i? */
static bool bakery_behind(struct ll_state *lock, struct ll_thread *me, u64 mine, unsigned int i)
{
	u64 theirs;

	/* Pairs with the release in bakery_doorway(). */
	if (smp_load_acquire(&lock->customer[i].choosing))
		return true;
	/* Pairs with the release in bakery_unlock(). */
	theirs = smp_load_acquire(&lock->customer[i].number);
	return theirs && (theirs < mine || (theirs == mine && i < me->slot));
}

static void bakery_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->customer[me->slot].number, 0);
}

static bool bakery_lock(struct ll_state *lock, struct ll_thread *me)
{
	u64 mine = bakery_doorway(lock, me);
	unsigned int i;

	for (i = 0; i < me->slots; i++) {
		while (i != me->slot && bakery_behind(lock, me, mine, i)) {
			if (!ll_wait(me)) {
				bakery_unlock(lock, me);
				return false;
			}
		}
	}
	return true;
}

static size_t bakery_size(const struct ll_config *config)
{
	return config->slots * sizeof(struct ll_customer);
}

LL_KIND(.name		= "bakery",
	.summary	= "Lamport's bakery: take a number above all others, loads and stores only",
	.claims		= LL_FIFO_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.slots		= LL_MAX_SLOTS,
	.extra_size	= bakery_size,
	.lock		= bakery_lock,
	.unlock		= bakery_unlock);
