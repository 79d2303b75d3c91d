// SPDX-License-Identifier: GPL-2.0
/* Dining philosophers. The one in seat n eats with forks n and (n + 1) % SEATS. */
#include "semaphore.h"

#define SEATS	4

static struct semaphore forks[SEATS] = { { 1 }, { 1 }, { 1 }, { 1 } };

static void pick_up(int seat, struct ll_thread *me)
{
	/* BEGIN SOLUTION: return with both forks. */
	int left = seat, right = (seat + 1) % SEATS;

	sem_wait(&forks[min(left, right)], me);
	sem_wait(&forks[max(left, right)], me);
	/* END SOLUTION */
}

static void put_down(int seat, struct ll_thread *me)
{
	/* BEGIN SOLUTION */
	sem_post(&forks[seat], me);
	sem_post(&forks[(seat + 1) % SEATS], me);
	/* END SOLUTION */
}
