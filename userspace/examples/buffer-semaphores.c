// SPDX-License-Identifier: GPL-2.0
/*
 * Dijkstra's bounded buffer: one semaphore counts the empty slots, one the full
 * ones, and a third guards the ring.
 *
 *	buffer-semaphores right
 *	buffer-semaphores no-mutex	two producers fill one slot
 *	buffer-semaphores mutex-outside	a thread sleeps holding the mutex
 */
#include "ring.h"

static enum { RIGHT, NO_MUTEX, MUTEX_OUTSIDE } form;
static int empty, full, mutex;

static void begin(int needed)
{
	if (form == MUTEX_OUTSIDE)
		must(locklab_wait(mutex));
	must(locklab_wait(needed));
	if (form == RIGHT)
		must(locklab_wait(mutex));
}

static void end(int made)
{
	if (form != NO_MUTEX)
		must(locklab_post(mutex));
	must(locklab_post(made));
}

static void produce(int me)
{
	for (int i = 0; i < ITEMS; i++) {
		begin(empty);
		ring_put(me * ITEMS + i);
		end(full);
	}
}

static void consume(int unused)
{
	for (int i = 0; i < ITEMS; i++) {
		begin(full);
		ring_take();
		end(empty);
	}
}

int main(int argc, char **argv)
{
	struct actor *slow;

	form = choose_form(argc, argv, "right", "no-mutex", "mutex-outside");
	empty = new_semaphore("empty", SLOTS);
	full = new_semaphore("full", 0);
	mutex = new_semaphore("mutex", 1);

	slow = start_and_pause("producer-0", produce, 0);
	start("producer-1", produce, 1);
	resume(slow);
	if (ring_count() != SLOTS)
		wrong("%d items were put, and the buffer holds %d.\n"
		      "Both producers chose slot 0: counting the slots does not guard them.",
		      SLOTS, ring_count());

	start("consumer-0", consume, 0);
	start("consumer-1", consume, 1);
	if (anyone_stuck())
		wrong("deadlock. A producer waits for a slot while it holds the mutex,\n"
		      "which a consumer needs to free one. Take the mutex last.");
	return ring_check(2);
}
