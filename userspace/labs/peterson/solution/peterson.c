// SPDX-License-Identifier: GPL-2.0
/* Peterson's lock, for two threads, from loads, stores and fences. */
#include <locklab/algorithm.h>

struct ll_state {
	u32 wants[2];
	u32 turn;
};

static void peterson_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION: say that you no longer want it. */
	/* Release: the critical section is seen before this is. */
	smp_store_release(&lock->wants[me->slot], 0);
	/* END SOLUTION */
}

static bool peterson_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION: me->slot is 0 or 1. Return false if ll_wait(me) does. */
	unsigned int other = 1 - me->slot;

	WRITE_ONCE(lock->wants[me->slot], 1);
	smp_mb(); /* our wish before our offer, and before all that follows from it */
	WRITE_ONCE(lock->turn, other);
	smp_mb(); /* both stores before the loads */

	/* Acquire: the critical section comes after these loads. */
	while (smp_load_acquire(&lock->wants[other]) && smp_load_acquire(&lock->turn) == other) {
		if (!ll_wait(me)) {
			peterson_unlock(lock, me);
			return false;
		}
	}
	/* END SOLUTION */
	return true;
}

LL_KIND(.name		= "my-peterson",
	.summary	= "Peterson's lock",
	.claims		= LL_STARVATION_FREE_LOCK,
	.slots		= 2,
	.lock		= peterson_lock,
	.unlock		= peterson_unlock);
