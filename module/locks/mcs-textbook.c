// SPDX-License-Identifier: GPL-2.0
/*
 * The MCS queue lock as published (Mellor-Crummey and Scott, 1991).
 *
 * The lock is the tail of a list with a node for the holder and one for each
 * waiter. A waiter spins on its own node until its predecessor hands the lock
 * over, so a pass makes the same few remote references however many wait.
 *
 * It has mutual exclusion, and is FIFO, so nobody starves. As with tickets, if
 * the next in line is not running, nobody else may go.
 *
 * A waiter cannot leave, since the lock would be handed to its empty node. So
 * ll_wait() fails only when the whole run ends. mcs.c lets a waiter leave.
 */
#include <locklab/algorithm.h>

struct ll_node {
	struct ll_node *next;
	bool waiting;
};

struct ll_state {
	struct ll_node *tail;
};

static bool mcs_lock(struct ll_state *lock, struct ll_thread *me)
{
	struct ll_node *node = me->node, *prev;

	WRITE_ONCE(node->next, NULL);
	WRITE_ONCE(node->waiting, true);
	/* Publishes the node, and pairs with the release of an empty queue. */
	prev = xchg(&lock->tail, node);
	if (prev)
		WRITE_ONCE(prev->next, node);

	/* Pairs with the hand-off in mcs_unlock(). */
	while (prev && smp_load_acquire(&node->waiting))
		if (!ll_wait(me))
			return false;
	return true;
}

static void mcs_unlock(struct ll_state *lock, struct ll_thread *me)
{
	struct ll_node *node = me->node, *next;

	/* With nobody behind us, just empty the queue. */
	if (!READ_ONCE(node->next) && cmpxchg_release(&lock->tail, node, NULL) == node)
		return;
	/* Our successor may have swapped the tail, and not yet linked. */
	while (!(next = READ_ONCE(node->next)))
		ll_relax(me);
	/* The next holder sees the critical section once it sees this. */
	smp_store_release(&next->waiting, false);
}

LL_KIND(.name		= "mcs-textbook",
	.summary	= "The MCS lock as published: a waiter cannot leave",
	.claims		= LL_FIFO_LOCK,
	.flags		= LOCKLAB_KIND_CANNOT_LEAVE,
	.node_size	= sizeof(struct ll_node),
	.lock		= mcs_lock,
	.unlock		= mcs_unlock);
