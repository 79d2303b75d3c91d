// SPDX-License-Identifier: GPL-2.0
/* Test-and-set behind a ticket queue. It would be FIFO, but an overdue thread skips the queue. */
#include <locklab/algorithm.h>

struct ll_state {
	atomic_t next;
	int serving;
	int held;
};

static bool jumper_lock(struct ll_state *lock, struct ll_thread *me)
{
	bool queues = !ll_overdue(me, 0);
	int ticket = queues ? atomic_fetch_inc(&lock->next) : 0;

	/* Pairs with the release below. */
	while (queues && smp_load_acquire(&lock->serving) != ticket)
		cpu_relax();
	while (xchg(&lock->held, 1))
		cpu_relax();
	if (queues) {
		/* The next in the queue may now try for the lock. */
		smp_store_release(&lock->serving, ticket + 1);
	}
	return true;
}

static void jumper_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* Pairs with the swap that takes the lock. */
	smp_store_release(&lock->held, 0);
}

LL_KIND(.name		= "queue-jumper",
	.summary	= "A ticket queue that the overdue may skip",
	.claims		= LL_FIFO_LOCK,
	.flags		= LOCKLAB_KIND_CANNOT_LEAVE,
	.lock		= jumper_lock,
	.unlock		= jumper_unlock);
