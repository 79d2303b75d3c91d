/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A counting semaphore for the checker. Waiters sleep, and go on in the order that
 * they came.
 *
 *	static struct semaphore mutex = { 1 };
 */
#ifndef LAB_SEMAPHORE_H
#define LAB_SEMAPHORE_H

#include "line.h"

#define MOST_THREADS	8

struct semaphore {
	int value;		/* the permits, or -n while n threads wait */
	struct ll_queue line;
};

/* The lab_ names are the works, and not for a solution to call. */

/* One step and no local variable, which keeps traces short and searches small. */
#define lab_change(sem, n)	atomic_add_return_relaxed(n, (atomic_t *)&(sem)->value)

/* It needs the guard. */
static inline void lab_join(struct ll_queue *line, struct ll_thread *me)
{
	ll_enqueue(line, me);
	ll_setpark(me);
}

/* The textbook's threads never give up. */
static inline void lab_sleep(struct ll_thread *me)
{
	BUG_ON(!ll_park(me));
}

static inline void sem_wait(struct semaphore *sem, struct ll_thread *me)
{
	ll_guard(me);
	if (lab_change(sem, -1) >= 0) {
		ll_unguard(me);
		return;
	}
	lab_join(&sem->line, me);
	ll_unguard(me);
	lab_sleep(me);
}

static inline void sem_post(struct semaphore *sem, struct ll_thread *me)
{
	ll_guard(me);
	lab_change(sem, 1);
	ll_wake_first(&sem->line, me);
	ll_unguard(me);
}

/* count += change, as a load and then a store. Returns the new count. */
static inline int add(int *count, int change)
{
	int sum = READ_ONCE(*count) + change;

	WRITE_ONCE(*count, sum);
	return sum;
}

#endif /* LAB_SEMAPHORE_H */
