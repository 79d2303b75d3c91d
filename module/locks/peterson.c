// SPDX-License-Identifier: GPL-2.0
/*
 * Peterson's lock (1981), for two threads, from loads and stores alone.
 *
 * Each raises its flag, and then offers the turn to the other. If both want
 * the lock, the one whose offer came last waits.
 *
 * It has mutual exclusion, and nobody starves: a thread that comes back for
 * more gives the turn away. The proof assumes that stores are seen in program
 * order and before later loads, which is what the two fences are for.
 *
 * A waiter gives up as a holder leaves, by lowering its flag.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 flag[2];
	u32 turn;
};

static void peterson_unlock(struct ll_state *lock, struct ll_thread *me);

static bool peterson_lock(struct ll_state *lock, struct ll_thread *me)
{
	unsigned int other = 1 - me->slot;

	WRITE_ONCE(lock->flag[me->slot], 1);
	/* Our flag before our offer: pairs with the other's second fence. */
	smp_mb();
	WRITE_ONCE(lock->turn, other);
	/* Our offer before our loads: pairs with both of the other's fences. */
	smp_mb();

	/* The acquires pair with the other's unlock, and with its first fence. */
	while (smp_load_acquire(&lock->flag[other]) && smp_load_acquire(&lock->turn) == other) {
		if (!ll_wait(me)) {
			peterson_unlock(lock, me);
			return false;
		}
	}
	return true;
}

static void peterson_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->flag[me->slot], 0);
}

LL_KIND(.name		= "peterson",
	.summary	= "Two threads, loads and stores only: a flag each, and a turn",
	.claims		= LL_STARVATION_FREE_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.slots		= 2,
	.lock		= peterson_lock,
	.unlock		= peterson_unlock);
