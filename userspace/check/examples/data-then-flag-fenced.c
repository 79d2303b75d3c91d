// SPDX-License-Identifier: GPL-2.0
/*
 * data-then-flag with its fences. The flag can no longer leave the store
 * buffer first, so the schedule that broke it is refused.
 *
 *	$ locklab check data-then-flag-fenced
 *	the right result  yes
 */
#include <locklab/program.h>

struct ll_state {
	int data;
	bool ready;
};

static const char *publish(struct ll_state *shared, struct ll_thread *me)
{
	if (me->slot == 0) {
		WRITE_ONCE(shared->data, 42);
		/* The data before the flag: pairs with the smp_rmb() below. */
		smp_wmb();
		WRITE_ONCE(shared->ready, true);
		return NULL;
	}

	while (!READ_ONCE(shared->ready))
		if (!ll_wait(me))
			return NULL;
	/* The flag before the data: real CPUs reorder loads too. */
	smp_rmb();
	if (READ_ONCE(shared->data) != 42)
		return "The flag overtook its data: T1 saw ready, but the 42 is still in T0's store buffer.";
	return NULL;
}

LL_PROGRAM("data-then-flag-fenced", "T0 publishes data with a flag, behind a fence", 2,
	   .memory = LL_PSO, .thread = publish);
