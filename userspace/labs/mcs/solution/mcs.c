// SPDX-License-Identifier: GPL-2.0
/* The MCS queue lock. Each thread has one node, at me->node. */
#include "line.h"

struct ll_node {
	struct ll_node *next;
	bool waiting;
};

struct ll_state {
	struct ll_node *tail;		/* NULL when the lock is free */
};

static bool mcs_lock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION: join the queue, and wait_in_line(me) on your own node. */
	struct ll_node *node = me->node, *prev;

	WRITE_ONCE(node->next, NULL);
	WRITE_ONCE(node->waiting, true);
	/* Fully ordered, so the node is ready before anyone can find it. */
	prev = xchg(&lock->tail, node);
	if (!prev)
		return true;

	WRITE_ONCE(prev->next, node);
	/* Acquire: pairs with the hand-off. */
	while (smp_load_acquire(&node->waiting))
		wait_in_line(me);
	/* END SOLUTION */
	return true;
}

static void mcs_unlock(struct ll_state *lock, struct ll_thread *me)
{
	/* BEGIN SOLUTION: hand the lock on, or empty the queue. */
	struct ll_node *node = me->node, *next = READ_ONCE(node->next);

	if (!next && cmpxchg(&lock->tail, node, NULL) == node)
		return;

	/* A successor has swapped the tail, and is about to link its node. */
	while (!next) {
		ll_relax(me);
		next = READ_ONCE(node->next);
	}
	/* Release: the critical section is seen before this is. */
	smp_store_release(&next->waiting, false);
	/* END SOLUTION */
}

LL_KIND(.name		= "my-mcs",
	.summary	= "Each waiter spins on its own node",
	.claims		= LL_FIFO_LOCK,
	.node_size	= sizeof(struct ll_node),
	.lock		= mcs_lock,
	.unlock		= mcs_unlock);
