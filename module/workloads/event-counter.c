// SPDX-License-Identifier: GPL-2.0
/*
 * Event counters: the threads take turns, each awaiting the count that is its
 * own. One that is let through early finds the count short of it.
 */
#include "workload.h"

struct ll_turns {
	u64 first_plus_one;		/* the count when the run began */
};

/* The first to store has read the count before anyone could advance it. */
static void event_counter_begin(struct ll_runner *runner)
{
	struct ll_turns *turns = runner->scratch;

	cmpxchg(&turns->first_plus_one, 0, runner->kind->value(runner->state, runner->me) + 1);
}

static bool event_counter_pass(struct ll_runner *runner)
{
	struct ll_turns *turns = runner->scratch;
	u64 turn = READ_ONCE(turns->first_plus_one) - 1 +
		   runner->passes * runner->threads + runner->index;

	if (!runner->kind->await(runner->state, runner->me, turn))
		return false;
	if ((u64)runner->kind->value(runner->state, runner->me) < turn)
		ll_meter_violation(runner->meter);
	ll_critical_section(runner);
	runner->kind->advance(runner->state, runner->me);
	return true;
}

static size_t event_counter_scratch_size(unsigned int threads)
{
	return sizeof(struct ll_turns);
}

const struct ll_workload ll_event_counter_workload = {
	.pass		= event_counter_pass,
	.scratch_size	= event_counter_scratch_size,
	.begin		= event_counter_begin,
};
