// SPDX-License-Identifier: GPL-2.0
/* One thread fills in an item and says where it is. The other looks there. */
#include <locklab/program.h>

struct ll_state {
	u32 items[2];
	u32 *pointer;
	u32 place;		/* the index, in its upper half */
};

static const char *run(struct ll_state *state, struct ll_thread *me)
{
	u32 *item;

	if (!me->slot) {
		WRITE_ONCE(state->items[1], 42);
		smp_wmb(); /* the item before both ways to find it */
		WRITE_ONCE(state->pointer, &state->items[1]);
		WRITE_ONCE(state->place, 1 << 16);
		return NULL;
	}
	item = READ_ONCE(state->pointer);
	if (!item || item == state->items)
		return NULL;
	/* BETWEEN */
	return READ_ONCE(*item) == 42 ? NULL : "The item is not filled in.";
}

LL_PROGRAM("publish", "An address dependency", 2, .thread = run);
