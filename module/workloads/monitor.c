// SPDX-License-Identifier: GPL-2.0
/*
 * Hoare monitors: the single resource of his 1974 paper. It waits with "if",
 * which is right only when nobody can come between a signal and its waiter.
 */
#include "workload.h"

#define LL_NOT_BUSY	0

struct ll_resource {
	bool busy;
};

static bool monitor_pass(struct ll_runner *runner)
{
	struct ll_resource *resource = runner->scratch;
	const struct ll_kind *kind = runner->kind;
	struct ll_state *monitor = runner->state;
	struct ll_thread *me = runner->me;

	if (!kind->lock(monitor, me))
		return false;
	if (READ_ONCE(resource->busy) && !kind->monitor_wait(monitor, me, LL_NOT_BUSY))
		return false;
	if (READ_ONCE(resource->busy))
		ll_meter_violation(runner->meter);
	WRITE_ONCE(resource->busy, true);
	kind->unlock(monitor, me);

	ll_critical_section(runner);

	if (!kind->lock(monitor, me))
		return false;
	WRITE_ONCE(resource->busy, false);
	if (!kind->monitor_signal(monitor, me, LL_NOT_BUSY))
		return false;
	kind->unlock(monitor, me);
	ll_meter_end_wait(runner->meter);
	return true;
}

static size_t monitor_scratch_size(unsigned int threads)
{
	return sizeof(struct ll_resource);
}

const struct ll_workload ll_monitor_workload = {
	.pass		= monitor_pass,
	.scratch_size	= monitor_scratch_size,
};
