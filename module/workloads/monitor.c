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

enum { LL_ACQUIRING, LL_RELEASING, LL_RELEASED };

static bool monitor_acquire(struct ll_runner *runner)
{
	struct ll_resource *resource = runner->scratch;
	const struct ll_kind *kind = runner->kind;

	if (!kind->lock(runner->state, runner->me))
		return false;
	if (READ_ONCE(resource->busy) && !kind->monitor_wait(runner->state, runner->me, LL_NOT_BUSY))
		return false;
	if (READ_ONCE(resource->busy))
		ll_meter_violation(runner->meter);
	WRITE_ONCE(resource->busy, true);
	kind->unlock(runner->state, runner->me);
	return true;
}

static bool monitor_release(struct ll_runner *runner)
{
	struct ll_resource *resource = runner->scratch;
	const struct ll_kind *kind = runner->kind;

	if (!kind->lock(runner->state, runner->me))
		return false;
	WRITE_ONCE(resource->busy, false);
	/* A signal that gives up has still been delivered. */
	runner->stage = LL_RELEASED;
	if (!kind->monitor_signal(runner->state, runner->me, LL_NOT_BUSY))
		return false;
	kind->unlock(runner->state, runner->me);
	return true;
}

static bool monitor_pass(struct ll_runner *runner)
{
	if (runner->stage == LL_ACQUIRING) {
		if (!monitor_acquire(runner))
			return false;
		ll_critical_section(runner);
		runner->stage = LL_RELEASING;
	}
	if (runner->stage == LL_RELEASING && !monitor_release(runner))
		return false;
	runner->stage = LL_ACQUIRING;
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
