// SPDX-License-Identifier: GPL-2.0
/*
 * A semaphore whose queue is in order of scheduling priority, and of arrival
 * among equals. As in semaphore.c, a value of -n means that n threads wait,
 * and a post hands its permit straight to the first.
 *
 * An urgent thread never queues behind a less urgent one, which can therefore
 * starve. A waiter keeps the priority that it came with, and lends it to
 * nobody: this is no cure for priority inversion.
 */
#include "permits.h"

struct ll_node {
	int priority;
};

/* Join the queue, and send everyone less urgent round to the back. */
static void priority_enqueue(struct ll_queue *queue, struct ll_thread *me)
{
	struct ll_thread *waiter, *next;

	me->node->priority = ll_priority(me);
	ll_enqueue(queue, me);
	for (waiter = queue->head; waiter != me; waiter = next) {
		next = waiter->next;
		if (waiter->node->priority < me->node->priority) {
			ll_dequeue(waiter);
			ll_enqueue(queue, waiter);
		}
	}
}

static bool priority_wait(struct ll_state *sem, struct ll_thread *me)
{
	bool granted = true;

	ll_guard(me);
	if (--sem->value < 0) {
		priority_enqueue(&sem->waiters, me);
		granted = ll_sleep(me);
	}
	if (!granted)
		sem->value++;
	ll_unguard(me);
	return granted;
}

LL_KIND(.name		= "semaphore-priority",
	.summary	= "Wakes the waiter of highest scheduling priority",
	.family		= LOCKLAB_FAMILY_SEMAPHORE,
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.node_size	= sizeof(struct ll_node),
	.init		= permits_init,
	.wait		= priority_wait,
	.post		= permits_post,
	.value		= permits_value);
