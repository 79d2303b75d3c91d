// SPDX-License-Identifier: GPL-2.0
/* An MCS lock that sets its node up before the swap, as Linux does. */
#include <locklab/algorithm.h>

struct ll_node {
	struct ll_node *next;
	u32 waiting;
};

struct ll_state {
	struct ll_node *tail;
};

static bool mcs_lock(struct ll_state *lock, struct ll_thread *me)
{
	struct ll_node *node = me->node, *prev;

	WRITE_ONCE(node->waiting, 1);
	WRITE_ONCE(node->next, NULL);
	prev = xchg(&lock->tail, node);
	if (!prev)
		return true;

	/* Pairs with the acquire in mcs_next(). */
	smp_store_release(&prev->next, node);
	/* Pairs with the release in mcs_unlock(). */
	while (smp_load_acquire(&node->waiting))
		if (!ll_wait(me))
			return false;
	return true;
}

static struct ll_node *mcs_next(struct ll_node *node)
{
	/* Pairs with the release in mcs_lock(). */
	return smp_load_acquire(&node->next);
}

static void mcs_unlock(struct ll_state *lock, struct ll_thread *me)
{
	struct ll_node *node = me->node, *next = mcs_next(node);

	if (!next && cmpxchg_release(&lock->tail, node, NULL) == node)
		return;
	for (; !next; next = mcs_next(node))
		ll_relax(me);
	/* Pairs with the acquire in mcs_lock(). */
	smp_store_release(&next->waiting, 0);
}

LL_KIND(.name		= "my-mcs",
	.claims		= LL_FIFO_LOCK,
	.flags		= LOCKLAB_KIND_CANNOT_LEAVE,
	.node_size	= sizeof(struct ll_node),
	.lock		= mcs_lock,
	.unlock		= mcs_unlock);
