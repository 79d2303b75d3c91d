// SPDX-License-Identifier: GPL-2.0
/* A barrier that can be used again at once. */
#include "semaphore.h"

/* BEGIN SOLUTION: your semaphores and counts. */
static struct semaphore mutex = { 1 }, first = { 0 }, second = { 0 };
static int arrived;

static bool gather(struct semaphore *turnstile, int parties, struct ll_thread *me)
{
	bool last;

	sem_wait(&mutex, me);
	last = add(&arrived, 1) == parties;
	if (last)
		WRITE_ONCE(arrived, 0);
	sem_post(&mutex, me);

	if (!last)
		sem_wait(turnstile, me);
	for (int i = 1; last && i < parties; i++)
		sem_post(turnstile, me);
	return last;
}

/* END SOLUTION */

/* Returns once all @parties have called it: true to one of them, and false to the rest. */
static bool arrive(int parties, struct ll_thread *me)
{
	/* BEGIN SOLUTION */
	gather(&first, parties, me);
	return gather(&second, parties, me);
	/* END SOLUTION */
	/* STARTER: return false; */
}
