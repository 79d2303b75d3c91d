/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A counting semaphore for the checker. Waiters go on in the order that they came.
 *
 *	static struct semaphore mutex = { 1 };
 *
 * It is one word, which keeps traces short and searches small. From 0 up, the
 * word is the number of permits. Below 0, its digits are the line of waiters,
 * each as its thread number plus 1, with the first on the right: in -31, T0 is
 * ahead of T2.
 */
#ifndef LAB_SEMAPHORE_H
#define LAB_SEMAPHORE_H

#include "line.h"

#define MOST_THREADS	8

struct semaphore {
	int value;
};

static inline int after_wait(int value, int digit)
{
	if (value > 0)
		return value - 1;
	for (int line = -value; line; line /= 10)
		digit *= 10;
	return value - digit;
}

static inline bool is_in_line(int value, int digit)
{
	for (int line = -value; line > 0; line /= 10)
		if (line % 10 == digit)
			return true;
	return false;
}

static inline int take_or_join(int *word, struct ll_thread *me)
{
	int value;

	ll_guard(me);
	value = READ_ONCE(*word);
	WRITE_ONCE(*word, after_wait(value, me->slot + 1));
	ll_unguard(me);
	return value;
}

static inline void stand_in_line(int *word, struct ll_thread *me)
{
	while (is_in_line(READ_ONCE(*word), me->slot + 1))
		wait_in_line(me);
}

static inline void sem_wait(struct semaphore *sem, struct ll_thread *me)
{
	if (take_or_join(&sem->value, me) <= 0)
		stand_in_line(&sem->value, me);
}

static inline void sem_post(struct semaphore *sem, struct ll_thread *me)
{
	int value;

	ll_guard(me);
	value = READ_ONCE(sem->value);
	WRITE_ONCE(sem->value, value < 0 ? value / 10 : value + 1);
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
