// SPDX-License-Identifier: GPL-2.0
/* locklab check share-dining.c: two who are not neighbours can eat at once. */
#include <locklab/program.h>

struct ll_state {
	atomic_t inside;
};

static void pick_up(int seat, struct ll_thread *me);
static void put_down(int seat, struct ll_thread *me);

static const char *share(struct ll_state *state, struct ll_thread *me)
{
	pick_up(2 * me->slot, me);
	atomic_inc(&state->inside);
	while (atomic_read(&state->inside) < 2 && ll_wait(me))
		;
	put_down(2 * me->slot, me);
	return NULL;
}

LL_PROGRAM("share-dining", "Each stays until the other is in", 2, .thread = share);

#include "dining.c"
