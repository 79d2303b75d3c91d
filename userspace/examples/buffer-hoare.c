// SPDX-License-Identifier: GPL-2.0
/*
 * The bounded buffer in a Hoare monitor. A signal hands the monitor straight
 * to the waiter, so an `if` is enough. Compare buffer-mesa.c.
 */
#include "ring.h"

enum { NOT_FULL, NOT_EMPTY };

static int monitor;

static void produce(int me)
{
	for (int i = 0; i < ITEMS; i++) {
		must(locklab_lock(monitor));
		if (ring_count() == SLOTS)
			must(locklab_monitor_wait(monitor, NOT_FULL));
		ring_put(me * ITEMS + i);
		must(locklab_monitor_signal(monitor, NOT_EMPTY));
		must(locklab_unlock(monitor));
	}
}

static void consume(int unused)
{
	for (int i = 0; i < ITEMS; i++) {
		must(locklab_lock(monitor));
		if (!ring_count())
			must(locklab_monitor_wait(monitor, NOT_EMPTY));
		if (!ring_count())
			wrong("%s woke to an empty buffer.", this_actor->name);
		ring_take();
		must(locklab_monitor_signal(monitor, NOT_FULL));
		must(locklab_unlock(monitor));
	}
}

int main(void)
{
	struct actor *producer;

	monitor = on_stage(locklab_create("monitor", "buffer"));

	/* One consumer waits for the first item, while another queues at the door. */
	start("consumer-0", consume, 0);
	producer = start_and_pause("producer-0", produce, 0);
	start("consumer-1", consume, 1);
	resume(producer);
	start("producer-1", produce, 1);
	return ring_check(2);
}
