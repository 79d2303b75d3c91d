/* SPDX-License-Identifier: GPL-2.0 */
/* The ring inside a bounded buffer. It has no synchronization of its own. */
#ifndef LAB_SLOTS_H
#define LAB_SLOTS_H

#define SLOTS	2

static int ring[SLOTS];
static int in, out;		/* the next slot to fill, and the next to empty */

static void ring_put(int item)
{
	int slot = READ_ONCE(in);

	WRITE_ONCE(ring[slot], item);
	WRITE_ONCE(in, (slot + 1) % SLOTS);
}

static int ring_get(void)
{
	int slot = READ_ONCE(out);

	WRITE_ONCE(out, (slot + 1) % SLOTS);
	return xchg(&ring[slot], 0);
}

#endif /* LAB_SLOTS_H */
