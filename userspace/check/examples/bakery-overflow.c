// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: the bakery, with numbers that overflow.
 *
 *	$ locklab check bakery-overflow
 *	mutual exclusion  no
 *	reads number[0] = 3
 *	writes number[1] = 0
 *	ENTERS
 *
 * While the bakery is never empty, each number is higher than the last. Here
 * they have two bits, so 3 is followed by 0, which means "not asking". More
 * bits only put that off: the real bakery has enough for centuries.
 */
#include <locklab/algorithm.h>

#define NUMBERS	4

struct ll_state {
	u8 number[2];
	bool choosing[2];
};

static void bakery_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->number[me->slot], 0);
}

static bool must_wait(struct ll_state *lock, u8 mine, unsigned int other)
{
	u8 theirs;

	/* Pairs with the release in bakery_lock(). */
	if (smp_load_acquire(&lock->choosing[other]))
		return true;
	/* Pairs with the release in bakery_unlock(). */
	theirs = smp_load_acquire(&lock->number[other]);
	return theirs && (theirs < mine || (theirs == mine && other == 0));
}

static bool bakery_lock(struct ll_state *lock, struct ll_thread *me)
{
	unsigned int other = 1 - me->slot;
	u8 mine;

	/* Our flag before we read their number: pairs with the fence below. */
	smp_store_mb(lock->choosing[me->slot], true);
	mine = (READ_ONCE(lock->number[other]) + 1) % NUMBERS;
	WRITE_ONCE(lock->number[me->slot], mine);
	/* Publishes the number. */
	smp_store_release(&lock->choosing[me->slot], false);
	/* Our number before we read their flag. */
	smp_mb();

	while (must_wait(lock, mine, other)) {
		if (!ll_wait(me)) {
			bakery_unlock(lock, me);
			return false;
		}
	}
	return true;
}

LL_KIND(.name		= "bakery-overflow",
	.summary	= "The bakery with two-bit numbers, which wrap",
	.flags		= LOCKLAB_KIND_BROKEN,
	.slots		= 2,
	.lock		= bakery_lock,
	.unlock		= bakery_unlock);
