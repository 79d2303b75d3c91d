// SPDX-License-Identifier: GPL-2.0
/*
 * The bounded buffer with Reed and Kanodia's event counters. With one producer
 * and one consumer it needs no lock: each advances a counter of its own, and
 * waits for the other's.
 */
#include "ring.h"

static int produced, consumed;

static void produce(int unused)
{
	for (int i = 0; i < ITEMS; i++) {
		if (i >= SLOTS)
			must(locklab_await(consumed, i - SLOTS + 1));
		ring_put(i);
		must(locklab_advance(produced));
	}
}

static void consume(int unused)
{
	for (int i = 0; i < ITEMS; i++) {
		must(locklab_await(produced, i + 1));
		ring_take();
		must(locklab_advance(consumed));
	}
}

int main(void)
{
	produced = on_stage(locklab_create("event-counter", "produced"));
	consumed = on_stage(locklab_create("event-counter", "consumed"));
	start("producer", produce, 0);
	start("consumer", consume, 0);
	return ring_check(1);
}
