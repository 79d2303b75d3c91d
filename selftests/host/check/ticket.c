// SPDX-License-Identifier: GPL-2.0
/* A ticket lock with no more order than it needs. */
#include <locklab/algorithm.h>

struct ll_state {
	atomic_t next;
	u32 serving;
};

static bool ticket_lock(struct ll_state *lock, struct ll_thread *me)
{
	u32 ticket = atomic_fetch_add_relaxed(1, &lock->next);

	/* Pairs with the release in ticket_unlock(). */
	while (smp_load_acquire(&lock->serving) != ticket)
		if (!ll_wait(me))
			return false;
	return true;
}

static void ticket_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* Pairs with the acquire in ticket_lock(). */
	smp_store_release(&lock->serving, READ_ONCE(lock->serving) + 1);
}

LL_KIND(.name		= "my-ticket",
	.claims		= LL_FIFO_LOCK,
	.flags		= LOCKLAB_KIND_CANNOT_LEAVE,
	.lock		= ticket_lock,
	.unlock		= ticket_unlock);
