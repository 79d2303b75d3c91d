// SPDX-License-Identifier: GPL-2.0
/* A CLH lock whose cells go by their numbers. */
#include <locklab/algorithm.h>

#define SLOTS	4

struct ll_state {
	u32 tail;
	u32 busy[SLOTS + 1];
	u32 mine[SLOTS];
	u32 watched[SLOTS];
};

static void clh_init(struct ll_state *lock, const struct ll_config *config)
{
	for (u32 slot = 0; slot < SLOTS; slot++)
		lock->mine[slot] = slot + 1;
}

static bool clh_lock(struct ll_state *lock, struct ll_thread *me)
{
	u32 mine = lock->mine[me->slot], watched;

	WRITE_ONCE(lock->busy[mine], 1);
	watched = xchg(&lock->tail, mine);
	lock->watched[me->slot] = watched;
	/* Pairs with the release in clh_unlock(). */
	while (smp_load_acquire(&lock->busy[watched]))
		if (!ll_wait(me))
			return false;
	return true;
}

static void clh_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* Pairs with the acquire in clh_lock(). */
	smp_store_release(&lock->busy[lock->mine[me->slot]], 0);
	lock->mine[me->slot] = lock->watched[me->slot];
}

LL_KIND(.name		= "my-clh",
	.claims		= LL_FIFO_LOCK,
	.flags		= LOCKLAB_KIND_CANNOT_LEAVE,
	.slots		= SLOTS,
	.init		= clh_init,
	.lock		= clh_lock,
	.unlock		= clh_unlock);
