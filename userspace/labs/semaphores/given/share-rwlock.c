// SPDX-License-Identifier: GPL-2.0
/* locklab check share-rwlock.c: two can read at once. */
#include <locklab/program.h>

struct ll_state {
	atomic_t inside;
};

static void start_reading(struct ll_thread *me);
static void stop_reading(struct ll_thread *me);

static const char *share(struct ll_state *state, struct ll_thread *me)
{
	start_reading(me);
	atomic_inc(&state->inside);
	while (atomic_read(&state->inside) < 2 && ll_wait(me))
		;
	stop_reading(me);
	return NULL;
}

LL_PROGRAM("share-rwlock", "Each stays until the other is in", 2, .thread = share);

#include "rwlock.c"
