// SPDX-License-Identifier: GPL-2.0
/*
 * Dekker's lock (published by Dijkstra, 1965), the first that was right for
 * two threads with loads and stores alone.
 *
 * A thread enters when its flag is up and the other's is down. If both are up,
 * the turn says who insists, and who lowers its flag for a while.
 *
 * It has mutual exclusion, and nobody starves, since leaving gives the turn
 * away. It is not FIFO: a thread that has stepped back can be passed.
 *
 * A waiter gives up as a holder leaves. The turn can then be left with a
 * thread that has gone, so stepping back also ends when the other's flag falls.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 flag[2];
	u32 turn;
};

static bool dekker_give_up(struct ll_state *lock, struct ll_thread *me);

static bool dekker_lock(struct ll_state *lock, struct ll_thread *me)
{
	unsigned int self = me->slot, other = 1 - self;

	/* Our flag before our look at theirs: pairs with their same fence. */
	smp_store_mb(lock->flag[self], 1);

	/* Pairs with the release in dekker_unlock(). */
	while (smp_load_acquire(&lock->flag[other])) {
		if (!ll_wait(me))
			return dekker_give_up(lock, me);
		if (READ_ONCE(lock->turn) == self)
			continue;

		WRITE_ONCE(lock->flag[self], 0);
		while (READ_ONCE(lock->turn) != self && READ_ONCE(lock->flag[other]))
			if (!ll_wait(me))
				return dekker_give_up(lock, me);
		/* Our flag before our look at theirs, as above. */
		smp_store_mb(lock->flag[self], 1);
	}
	return true;
}

static void dekker_unlock(struct ll_state *lock, struct ll_thread *me)
{
	WRITE_ONCE(lock->turn, 1 - me->slot);
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->flag[me->slot], 0);
}

static bool dekker_give_up(struct ll_state *lock, struct ll_thread *me)
{
	dekker_unlock(lock, me);
	return false;
}

LL_KIND(.name		= "dekker",
	.summary	= "Two threads, loads and stores only: one insists, one backs off",
	.claims		= LL_STARVATION_FREE_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.slots		= 2,
	.lock		= dekker_lock,
	.unlock		= dekker_unlock);
