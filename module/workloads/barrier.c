// SPDX-License-Identifier: GPL-2.0
/* Barriers: nobody passes early, and each round has at most one last arrival. */
#include "workload.h"

struct ll_rounds {
	atomic_t arrivals;
	atomic_t completed;
};

static bool barrier_pass(struct ll_runner *runner)
{
	struct ll_rounds *rounds = runner->scratch;
	u32 round = runner->passes + 1;
	bool last = false;

	if (!runner->stage) {
		ll_hold(runner);
		atomic_inc(&rounds->arrivals);
		runner->stage = 1;
	}
	if (!runner->kind->arrive(runner->state, runner->me, &last))
		return false;
	runner->stage = 0;
	ll_meter_acquired(runner->meter);

	if ((int)((u32)atomic_read(&rounds->arrivals) - round * runner->threads) < 0 ||
	    (last && (u32)atomic_inc_return(&rounds->completed) != round))
		ll_meter_violation(runner->meter);
	return true;
}

static size_t barrier_scratch_size(unsigned int threads)
{
	return sizeof(struct ll_rounds);
}

static const char *barrier_objection(const struct ll_config *config, unsigned int threads)
{
	return config->parties == threads ? NULL : "a barrier's run needs one thread for each party";
}

const struct ll_workload ll_barrier_workload = {
	.pass		= barrier_pass,
	.scratch_size	= barrier_scratch_size,
	.objection	= barrier_objection,
};
