// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: the dining philosophers (Dijkstra, 1965), left fork first.
 *
 *	$ locklab check philosophers --threads 5
 *	deadlock freedom  no
 *	T4 sleeps
 *
 * Each takes the fork on the left, and waits for the one on the right, which a
 * neighbour holds. The cure is one order for all: take the lower fork first.
 */
#include <locklab/program.h>
#include <locklab/semaphore.h>

#define SEATS	5

struct ll_state {
	struct semaphore fork[SEATS];
};

static const char *dine(struct ll_state *table, struct ll_thread *me)
{
	unsigned int left = me->slot, right = (me->slot + 1) % me->slots;
	unsigned int first = left, second = right;		/* the mistake */

	sem_wait(&table->fork[first], me);
	sem_wait(&table->fork[second], me);
	/* Eats. */
	sem_post(&table->fork[second], me);
	sem_post(&table->fork[first], me);
	return NULL;
}

static void lay(struct ll_state *table, const struct ll_config *config)
{
	for (unsigned int i = 0; i < config->slots; i++)
		table->fork[i].permits = 1;
}

LL_PROGRAM("philosophers", "Each takes the left fork, and then the right", SEATS,
	   .kind.init = lay, .thread = dine);
