// SPDX-License-Identifier: GPL-2.0
/*
 * The bounded buffer with Mesa conditions. A signal is only a hint: the waiter
 * queues for the lock like anyone else, and must look again when it has it.
 *
 *	buffer-mesa right
 *	buffer-mesa if	`if` in place of `while`
 */
#include "ring.h"

static int lock, not_full, not_empty;
static bool if_for_while;

static void put(int item)
{
	must(locklab_lock(lock));
	while (ring_count() == SLOTS)
		must(locklab_cond_wait(not_full, lock));
	ring_put(item);
	must(locklab_cond_signal(not_empty));
	must(locklab_unlock(lock));
}

static void produce(int first)
{
	for (int item = first; item < 2 * ITEMS; item++)
		put(item);
}

static void consume(int unused)
{
	for (int i = 0; i < ITEMS; i++) {
		must(locklab_lock(lock));
		while (!ring_count()) {
			must(locklab_cond_wait(not_empty, lock));
			if (if_for_while)
				break;
		}
		if (!ring_count())
			wrong("%s woke to an empty buffer.\n"
			      "Another consumer got the lock first, and the item. Wait in a loop.",
			      this_actor->name);
		ring_take();
		must(locklab_cond_signal(not_full));
		must(locklab_unlock(lock));
	}
}

int main(int argc, char **argv)
{
	struct actor *producer;

	if_for_while = choose_form(argc, argv, "right", "if");
	/* A FIFO lock, so that whoever queued first does get in first. */
	lock = on_stage(locklab_create("park", "lock"));
	not_full = on_stage(locklab_create("cond", "not-full"));
	not_empty = on_stage(locklab_create("cond", "not-empty"));

	/* One consumer waits for the first item, while another queues at the door. */
	start("consumer-0", consume, 0);
	producer = start_and_pause("producer-0", put, 0);
	start("consumer-1", consume, 1);
	resume(producer);
	start("producer-1", produce, 1);
	return ring_check(2);
}
