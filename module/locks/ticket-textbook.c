// SPDX-License-Identifier: GPL-2.0
/*
 * The ticket lock as published (Mellor-Crummey and Scott, 1991, after Reed and
 * Kanodia's sequencers, 1979): take a number, and wait until it is served.
 *
 * It has mutual exclusion, and is FIFO, so nobody starves. But all waiters
 * watch one word, and if the next in line is not running, nobody else may go.
 *
 * A waiter cannot leave, since the line would stop at its number for ever. So
 * ll_wait() fails only when the whole run ends. ticket.c lets a waiter leave.
 */
#include <locklab/algorithm.h>

struct ll_state {
	atomic_t next;		/* the next ticket to give out */
	u32 serving;		/* written only by the holder */
};

static bool ticket_lock(struct ll_state *lock, struct ll_thread *me)
{
	u32 ticket = atomic_fetch_add_relaxed(1, &lock->next);

	/* Acquire: pairs with the release in ticket_unlock(). */
	while (smp_load_acquire(&lock->serving) != ticket)
		if (!ll_wait(me))
			return false;
	return true;
}

static void ticket_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&lock->serving, READ_ONCE(lock->serving) + 1);
}

LL_KIND(.name		= "ticket-textbook",
	.summary	= "The ticket lock as published: a waiter cannot leave",
	.claims		= LL_FIFO_LOCK,
	.flags		= LOCKLAB_KIND_CANNOT_LEAVE,
	.lock		= ticket_lock,
	.unlock		= ticket_unlock);
