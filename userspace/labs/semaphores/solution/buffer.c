// SPDX-License-Identifier: GPL-2.0
/* A bounded buffer, for any number of producers and consumers. */
#include "semaphore.h"
#include "slots.h"

/* BEGIN SOLUTION: your semaphores. */
static struct semaphore empty = { SLOTS }, full = { 0 }, mutex = { 1 };
/* END SOLUTION */

static void put(int item, struct ll_thread *me)
{
	/* BEGIN SOLUTION: wait for room. */
	sem_wait(&empty, me);
	sem_wait(&mutex, me);
	ring_put(item);
	sem_post(&mutex, me);
	sem_post(&full, me);
	/* END SOLUTION */
	/* STARTER: ring_put(item); */
}

static int get(struct ll_thread *me)
{
	int item;

	/* BEGIN SOLUTION: wait for an item. */
	sem_wait(&full, me);
	sem_wait(&mutex, me);
	item = ring_get();
	sem_post(&mutex, me);
	sem_post(&empty, me);
	/* END SOLUTION */
	/* STARTER: item = ring_get(); */
	return item;
}
