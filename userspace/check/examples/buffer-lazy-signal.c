// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: a bounded buffer with Mesa conditions, which signals only
 * when it stops being empty or full.
 *
 *	$ locklab check buffer-lazy-signal --threads 3
 *	deadlock freedom  no
 *	not_full = 1, count = 1
 *
 * T0 puts in an item for each of the others. Two of them sleep. The first item
 * wakes one, but the second comes before that one has run: the buffer is not
 * empty, so nobody is signalled, and the other sleeps beside its item for ever.
 * With one consumer it works, which is how the mistake survives. Signal every time.
 */
#include <locklab/program.h>
#include <locklab/semaphore.h>

#define CAPACITY	2

struct ll_state {
	struct semaphore mutex;
	u32 not_empty, not_full;	/* conditions: each counts its signals */
	int count;
};

static void cond_wait(u32 *cond, struct semaphore *mutex, struct ll_thread *me)
{
	u32 signals = READ_ONCE(*cond);

	sem_post(mutex, me);
	sleep_while(cond, signals, me);
	sem_wait(mutex, me);
}

static void cond_signal(u32 *cond, struct ll_thread *me)
{
	WRITE_ONCE(*cond, READ_ONCE(*cond) + 1);
	ll_futex_wake(me, cond, 1);
}

static void put(struct ll_state *buffer, struct ll_thread *me)
{
	int count;

	sem_wait(&buffer->mutex, me);
	while ((count = READ_ONCE(buffer->count)) == CAPACITY)
		cond_wait(&buffer->not_full, &buffer->mutex, me);
	WRITE_ONCE(buffer->count, count + 1);
	if (count == 0)			/* the mistake */
		cond_signal(&buffer->not_empty, me);
	sem_post(&buffer->mutex, me);
}

static void take(struct ll_state *buffer, struct ll_thread *me)
{
	int count;

	sem_wait(&buffer->mutex, me);
	while ((count = READ_ONCE(buffer->count)) == 0)
		cond_wait(&buffer->not_empty, &buffer->mutex, me);
	WRITE_ONCE(buffer->count, count - 1);
	if (count == CAPACITY)		/* the mistake */
		cond_signal(&buffer->not_full, me);
	sem_post(&buffer->mutex, me);
}

static const char *work(struct ll_state *buffer, struct ll_thread *me)
{
	if (me->slot > 0)
		take(buffer, me);
	else
		for (unsigned int i = 1; i < me->slots; i++)
			put(buffer, me);
	return NULL;
}

static void init(struct ll_state *buffer, const struct ll_config *config)
{
	buffer->mutex.permits = 1;
}

LL_PROGRAM("buffer-lazy-signal", "A Mesa buffer that signals only when it was empty or full", 8,
	   .kind.init = init, .thread = work);
