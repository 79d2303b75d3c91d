// SPDX-License-Identifier: GPL-2.0
/*
 * Two threads meet: neither goes on until both have arrived.
 *
 *	rendezvous right
 *	rendezvous wait-first	each waits for the other before it announces itself
 */
#include "stage.h"

static int arrived[2];
static bool wait_first;
static atomic_int present, left_early;

static void meet(int me)
{
	present++;
	if (wait_first) {
		must(locklab_wait(arrived[!me]));
		must(locklab_post(arrived[me]));
	} else {
		must(locklab_post(arrived[me]));
		must(locklab_wait(arrived[!me]));
	}
	left_early += present < 2;
}

int main(int argc, char **argv)
{
	wait_first = choose_form(argc, argv, "right", "wait-first");
	arrived[0] = new_semaphore("a-arrived", 0);
	arrived[1] = new_semaphore("b-arrived", 0);
	start("a", meet, 0);
	start("b", meet, 1);

	if (anyone_stuck())
		wrong("deadlock. Each waits for a post that comes after the other's wait.\n"
		      "Post first: a semaphore remembers it.");
	if (left_early)
		wrong("a thread went on alone.");
	puts("neither went on until both had arrived");
	return 0;
}
