// SPDX-License-Identifier: GPL-2.0
/*
 * T0 writes the data and then raises a flag. Nothing makes the two stores reach
 * memory in that order, and data-then-flag-fenced is the cure.
 *
 *	$ locklab step data-then-flag --schedule 00ff011
 *	The flag overtook its data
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
		WRITE_ONCE(shared->ready, true);
		return NULL;
	}

	while (!READ_ONCE(shared->ready))
		if (!ll_wait(me))
			return NULL;
	if (READ_ONCE(shared->data) != 42)
		return "The flag overtook its data: T1 saw ready, but not yet the 42.";
	return NULL;
}

LL_PROGRAM("data-then-flag", "T0 publishes data with a flag, and no fence", 2,
	   .memory = LL_PSO, .thread = publish);
