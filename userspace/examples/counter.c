// SPDX-License-Identifier: GPL-2.0
/*
 * Threads add to one counter under a lock of any kind, and check the sum.
 *
 *	counter mcs
 *	counter none	loses updates
 */
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>

#include <locklab.h>

#define THREADS	2
#define PASSES	100

static int lock;
static int counter;

static int must(int result, const char *call)
{
	if (result < 0) {
		locklab_perror(call);
		exit(2);
	}
	return result;
}

static void *add(void *unused)
{
	for (int pass = 0; pass < PASSES; pass++) {
		int seen;

		must(locklab_lock(lock), "lock");
		seen = counter;
		sched_yield();		/* the worst moment to lose the CPU */
		counter = seen + 1;
		must(locklab_unlock(lock), "unlock");
	}
	return NULL;
}

int main(int argc, char **argv)
{
	pthread_t threads[THREADS];
	struct locklab_stats stats;

	lock = must(locklab_create(argc > 1 ? argv[1] : "two-phase", "counter"), "create");
	for (int i = 0; i < THREADS; i++) {
		if (pthread_create(&threads[i], NULL, add, NULL)) {
			fputs("cannot start a thread\n", stderr);
			return 2;
		}
	}
	for (int i = 0; i < THREADS; i++)
		pthread_join(threads[i], NULL);

	must(locklab_stats(lock, &stats), "stats");
	printf("counted %d of %d; %llu acquisitions had to wait\n",
	       counter, THREADS * PASSES, stats.contended);
	return counter != THREADS * PASSES;
}
