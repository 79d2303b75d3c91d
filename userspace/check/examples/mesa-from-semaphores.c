// SPDX-License-Identifier: GPL-2.0
/*
 * A Mesa condition built from semaphores (Birrell, 2003). Two threads use it to
 * take turns.
 *
 *	$ locklab check mesa-from-semaphores
 *	the right result  yes
 *	deadlock freedom  yes
 *
 * A semaphore remembers a post and a condition forgets a signal, so a signal
 * posts only if it counts a waiter. Even so, a thread that waits later could
 * take that permit first. The signaller therefore keeps the mutex until the
 * waiter has answered. Take the handshake out, and both end up asleep.
 */
#include <locklab/program.h>
#include <locklab/semaphore.h>

#define ROUNDS	2

struct ll_state {
	struct semaphore mutex, queue, handshake;
	int waiters;		/* these two change under the mutex */
	unsigned int turn;
};

static void cond_wait(struct ll_state *shared, struct ll_thread *me)
{
	WRITE_ONCE(shared->waiters, READ_ONCE(shared->waiters) + 1);
	sem_post(&shared->mutex, me);
	sem_wait(&shared->queue, me);
	sem_post(&shared->handshake, me);
	sem_wait(&shared->mutex, me);
}

static void cond_signal(struct ll_state *shared, struct ll_thread *me)
{
	int waiters = READ_ONCE(shared->waiters);

	if (!waiters)
		return;
	WRITE_ONCE(shared->waiters, waiters - 1);
	sem_post(&shared->queue, me);
	sem_wait(&shared->handshake, me);
}

static const char *take_turns(struct ll_state *shared, struct ll_thread *me)
{
	for (int round = 0; round < ROUNDS; round++) {
		sem_wait(&shared->mutex, me);
		while (READ_ONCE(shared->turn) != me->slot)
			cond_wait(shared, me);
		WRITE_ONCE(shared->turn, (me->slot + 1) % me->slots);
		cond_signal(shared, me);
		sem_post(&shared->mutex, me);
	}
	return NULL;
}

static const char *judge(struct ll_state *shared, unsigned int threads)
{
	return shared->queue.permits ? "A signal that nobody waited for is remembered." : NULL;
}

static void init(struct ll_state *shared, const struct ll_config *config)
{
	shared->mutex.permits = 1;
}

LL_PROGRAM("mesa-from-semaphores", "A Mesa condition, built from semaphores", 2,
	   .kind.init = init, .thread = take_turns, .judge = judge);
