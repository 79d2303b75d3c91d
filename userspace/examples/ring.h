/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The ring that the bounded buffers guard, and the check of what came out. It
 * has no synchronization of its own. Producer n makes the items from n * ITEMS.
 */
#ifndef RING_H
#define RING_H

#include "stage.h"

#define SLOTS	4
#define ITEMS	50	/* for each producer, and each consumer */

static struct {
	int slots[SLOTS];
	atomic_int in, out;
	atomic_int taken[2 * ITEMS];
} ring;

static inline int ring_count(void)
{
	return ring.in - ring.out;
}

static inline void ring_put(int item)
{
	int in = ring.in;

	if (ring_count() == SLOTS)
		wrong("%s put an item into a full buffer.", this_actor->name);
	worst_moment();
	ring.slots[in % SLOTS] = item;
	ring.in = in + 1;
}

static inline void ring_take(void)
{
	ring.taken[ring.slots[ring.out % SLOTS]]++;
	ring.out++;
}

/* Each item must have come out once. */
static inline int ring_check(int producers)
{
	if (anyone_stuck())
		wrong("deadlock.");
	for (int item = 0; item < producers * ITEMS; item++)
		if (ring.taken[item] != 1)
			wrong("item %d came out %d times.", item, ring.taken[item]);
	printf("%d items went through %d slots, each once\n", producers * ITEMS, SLOTS);
	return 0;
}

#endif /* RING_H */
