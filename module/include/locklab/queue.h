/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1 */
/*
 * A FIFO queue of threads, for the algorithms that sleep. A queue starts as
 * zeros, and every function here needs the guard. Include
 * <locklab/algorithm.h>, not this file.
 *
 * Being taken off the queue by another thread is the grant. So a waiter that
 * gives up settles its race with a waker by looking whether it is still queued.
 */
#ifndef LOCKLAB_QUEUE_H
#define LOCKLAB_QUEUE_H

struct ll_queue {
	struct ll_thread *head;
	struct ll_thread *tail;
};

static inline void ll_enqueue(struct ll_queue *queue, struct ll_thread *thread)
{
	thread->queue = queue;
	thread->prev = queue->tail;
	if (queue->tail)
		queue->tail->next = thread;
	else
		queue->head = thread;
	queue->tail = thread;
}

/* Take @thread out of its queue, wherever it stands. */
static inline void ll_dequeue(struct ll_thread *thread)
{
	struct ll_queue *queue = thread->queue;

	if (thread->prev)
		thread->prev->next = thread->next;
	else
		queue->head = thread->next;
	if (thread->next)
		thread->next->prev = thread->prev;
	else
		queue->tail = thread->prev;
	thread->queue = NULL;
	thread->next = NULL;
	thread->prev = NULL;
}

/* Grant @thread what it queued for. */
static inline void ll_wake(struct ll_thread *me, struct ll_thread *thread)
{
	ll_dequeue(thread);
	ll_unpark(me, thread);
}

/* Wake the longest waiter. False if there was none. */
static inline bool ll_wake_first(struct ll_queue *queue, struct ll_thread *me)
{
	if (!queue->head)
		return false;
	ll_wake(me, queue->head);
	return true;
}

static inline void ll_wake_all(struct ll_queue *queue, struct ll_thread *me)
{
	while (queue->head)
		ll_wake(me, queue->head);
}

/*
 * Having queued, drop the guard and sleep. Returns with the guard held and
 * off the queue: true if woken, false if it gave up.
 */
static inline bool __must_check __ll_sleep(struct ll_thread *me, bool linger)
{
	bool patient = true;

	while (me->queue && patient) {
		ll_setpark(me);
		ll_unguard(me);
		if (linger)
			ll_linger(me);
		patient = ll_park(me);
		ll_guard(me);
	}
	if (!me->queue)
		return true;
	ll_dequeue(me);
	return false;
}

static inline bool __must_check ll_sleep(struct ll_thread *me)
{
	return __ll_sleep(me, false);
}

static inline bool __must_check ll_sleep_on(struct ll_queue *queue, struct ll_thread *me)
{
	ll_enqueue(queue, me);
	return ll_sleep(me);
}

/* The same, but the first in line spins for a while: its turn may come at any moment. */
static inline bool __must_check ll_wait_on(struct ll_queue *queue, struct ll_thread *me)
{
	ll_enqueue(queue, me);
	return __ll_sleep(me, queue->head == me);
}

#endif /* LOCKLAB_QUEUE_H */
