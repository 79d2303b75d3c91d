// SPDX-License-Identifier: GPL-2.0
/* count KIND: two threads call your add_one(), under a lock of that kind. */
#include <err.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <stdio.h>

#include "counter.c"

#define PASSES	200

static int device, lock;
static long counter;

long load_counter(void)
{
	long value = counter;

	sched_yield();		/* the worst moment to lose the CPU */
	return value;
}

void store_counter(long value)
{
	counter = value;
}

static void *add(void *start)
{
	pthread_barrier_wait(start);
	for (int pass = 0; pass < PASSES; pass++)
		add_one(device, lock);
	return NULL;
}

int main(int argc, char **argv)
{
	pthread_barrier_t start;
	pthread_t other;

	device = open(LOCKLAB_DEVICE, O_RDWR);
	if (device < 0)
		err(2, LOCKLAB_DEVICE " (run this in a guest)");
	lock = make_lock(device, argc > 1 ? argv[1] : "ticket", "count");
	if (lock < 0)
		warnx("make_lock() made no lock");

	pthread_barrier_init(&start, NULL, 2);
	if (pthread_create(&other, NULL, add, &start))
		errx(2, "cannot start a thread");
	add(&start);
	pthread_join(other, NULL);
	printf("counted %ld of %d; contended: %lld\n", counter, 2 * PASSES, contended(device, lock));
	return counter != 2 * PASSES;
}
