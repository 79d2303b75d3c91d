// SPDX-License-Identifier: GPL-2.0
/* Many readers or one writer, and nobody starves. */
#include "semaphore.h"

/* BEGIN SOLUTION: your semaphores and counts. */
static struct semaphore turnstile = { 1 }, room = { 1 }, mutex = { 1 };
static int readers;
/* END SOLUTION */

static inline void start_reading(struct ll_thread *me)
{
	/* BEGIN SOLUTION */
	sem_wait(&turnstile, me);
	sem_wait(&mutex, me);
	if (add(&readers, 1) == 1)
		sem_wait(&room, me);
	sem_post(&mutex, me);
	sem_post(&turnstile, me);
	/* END SOLUTION */
}

static inline void stop_reading(struct ll_thread *me)
{
	/* BEGIN SOLUTION */
	sem_wait(&mutex, me);
	if (add(&readers, -1) == 0)
		sem_post(&room, me);
	sem_post(&mutex, me);
	/* END SOLUTION */
}

static inline void start_writing(struct ll_thread *me)
{
	/* BEGIN SOLUTION */
	sem_wait(&turnstile, me);
	sem_wait(&room, me);
	sem_post(&turnstile, me);
	/* END SOLUTION */
}

static inline void stop_writing(struct ll_thread *me)
{
	/* BEGIN SOLUTION */
	sem_post(&room, me);
	/* END SOLUTION */
}
