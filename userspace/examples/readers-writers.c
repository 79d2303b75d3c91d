// SPDX-License-Identifier: GPL-2.0
/*
 * Readers and writers, from semaphores. The first reader in takes the room, and
 * the last one out gives it back. A waiting writer holds a turnstile, which
 * keeps new readers out.
 *
 *	readers-writers right
 *	readers-writers starve	no turnstile: readers that overlap starve the writer
 */
#include "stage.h"

#define READERS	10

static int mutex, room, turnstile;
static int readers;
static bool starve;
static atomic_int reading, reads, reads_before_write;

static void reader(int unused)
{
	if (!starve) {
		must(locklab_wait(turnstile));
		must(locklab_post(turnstile));
	}
	must(locklab_wait(mutex));
	if (++readers == 1)
		must(locklab_wait(room));
	must(locklab_post(mutex));

	reading++;
	reads++;
	worst_moment();
	reading--;

	must(locklab_wait(mutex));
	if (--readers == 0)
		must(locklab_post(room));
	must(locklab_post(mutex));
}

static void writer(int unused)
{
	must(locklab_wait(turnstile));
	must(locklab_wait(room));
	if (reading)
		wrong("a reader was still in the room.");
	reads_before_write = reads;
	must(locklab_post(turnstile));
	must(locklab_post(room));
}

int main(int argc, char **argv)
{
	struct actor *last;

	starve = choose_form(argc, argv, "right", "starve");
	mutex = new_semaphore("mutex", 1);
	room = new_semaphore("room", 1);
	turnstile = new_semaphore("turnstile", 1);

	last = start_and_pause("reader", reader, 0);
	start("writer", writer, 0);
	/* Each reader leaves only when the next has come. */
	for (int i = 1; i < READERS; i++) {
		struct actor *next = start_and_pause("reader", reader, i);

		resume(last);
		last = next;
	}
	resume(last);

	if (anyone_stuck())
		wrong("deadlock.");
	if (reads_before_write > 1)
		wrong("the writer starved: %d readers came after it and went in before it.\n"
		      "The room is never empty while readers overlap.", reads_before_write - 1);
	puts("the writer went in before every reader that came after it");
	return 0;
}
