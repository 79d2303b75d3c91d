// SPDX-License-Identifier: GPL-2.0
/* A ticket lock. */
#include "line.h"

struct ll_state {
	atomic_t next;		/* the next ticket to give out */
	int serving;
};

static bool ticket_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION: take a ticket, and wait_in_line(me) until it is served. */
	int ticket = atomic_fetch_add(1, &lock->next);

	/* Acquire: pairs with the release in ticket_unlock(). */
	while (smp_load_acquire(&lock->serving) != ticket)
		wait_in_line(me);
	/* END SOLUTION */
	return true;
}

static void ticket_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION */
	/* Release: the critical section is seen before this is. */
	smp_store_release(&lock->serving, READ_ONCE(lock->serving) + 1);
	/* END SOLUTION */
}

LL_KIND(.name		= "my-ticket",
	.summary	= "First come, first served",
	.claims		= LL_FIFO_LOCK,
	.lock		= ticket_lock,
	.unlock		= ticket_unlock);
