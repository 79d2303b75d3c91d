// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: the bounded buffer from semaphores, with its mutex outermost.
 *
 *	$ locklab check buffer-mutex-outermost
 *	deadlock freedom  no
 *	mutex.permits = 0
 *
 * T0 puts in an item for each of the others. A consumer that comes first sleeps
 * on "full" with the mutex held, and the producer needs the mutex to fill
 * anything. The cure is to wait for the mutex last.
 */
#include <locklab/program.h>
#include <locklab/semaphore.h>

#define CAPACITY	2

struct ll_state {
	struct semaphore mutex, empty, full;
	int count;
};

/* Turns one place of the buffer from empty to full, or back. */
static void transfer(struct ll_state *buffer, struct semaphore *from, struct semaphore *to,
		     int change, struct ll_thread *me)
{
	sem_wait(&buffer->mutex, me);		/* the mistake: it comes before the next line */
	sem_wait(from, me);
	WRITE_ONCE(buffer->count, READ_ONCE(buffer->count) + change);
	sem_post(to, me);
	sem_post(&buffer->mutex, me);
}

static const char *work(struct ll_state *buffer, struct ll_thread *me)
{
	if (me->slot > 0)
		transfer(buffer, &buffer->full, &buffer->empty, -1, me);
	else
		for (unsigned int i = 1; i < me->slots; i++)
			transfer(buffer, &buffer->empty, &buffer->full, 1, me);
	return NULL;
}

static const char *judge(struct ll_state *buffer, unsigned int threads)
{
	return buffer->count ? "All is taken, yet the count is not 0." : NULL;
}

static void init(struct ll_state *buffer, const struct ll_config *config)
{
	buffer->mutex.permits = 1;
	buffer->empty.permits = CAPACITY;
}

LL_PROGRAM("buffer-mutex-outermost", "The bounded buffer, taking its mutex first", 8,
	   .kind.init = init, .thread = work, .judge = judge);
