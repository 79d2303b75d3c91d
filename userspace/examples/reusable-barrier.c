// SPDX-License-Identifier: GPL-2.0
/*
 * A barrier from semaphores that can be used in a loop. The last thread to
 * arrive loads a turnstile with a permit for each. A second turnstile holds
 * them until all are through the first.
 *
 *	reusable-barrier right
 *	reusable-barrier one-turnstile	a fast thread laps a slow one
 */
#include "stage.h"

#define THREADS	3
#define ROUNDS	20

static int mutex, first, second;
static int count;
static bool one_turnstile;
static atomic_int arrivals[ROUNDS], early;

static void gather(int turnstile)
{
	must(locklab_wait(mutex));
	if (++count == THREADS) {
		count = 0;
		must(locklab_post_many(turnstile, THREADS));
	}
	must(locklab_post(mutex));
	worst_moment();
	must(locklab_wait(turnstile));
}

static void work(int unused)
{
	for (int round = 0; round < ROUNDS; round++) {
		arrivals[round]++;
		gather(first);
		if (!one_turnstile)
			gather(second);
		early += arrivals[round] < THREADS;
	}
}

int main(int argc, char **argv)
{
	struct actor *slow;

	one_turnstile = choose_form(argc, argv, "right", "one-turnstile");
	mutex = new_semaphore("mutex", 1);
	first = new_semaphore("first-turnstile", 0);
	second = new_semaphore("second-turnstile", 0);

	slow = start_and_pause("slow", work, 0);
	for (int i = 1; i < THREADS; i++)
		start("fast", work, i);
	resume(slow);

	if (early)
		wrong("a thread left a round before all had arrived.\n"
		      "It came round again, and took the permit that was meant for the slow one.");
	if (anyone_stuck())
		wrong("deadlock.");
	printf("%d threads kept in step for %d rounds\n", THREADS, ROUNDS);
	return 0;
}
