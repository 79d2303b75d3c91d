// SPDX-License-Identifier: GPL-2.0
/* Semaphores: never more threads inside than there are permits. */
#include "workload.h"

#define LL_POST_FOR_NS	1000000000

/*
 * Where a post has to wait, the end of the run would make it give up and lose the
 * permit. Its wait is a short one, so post again, but not for ever.
 */
static bool post_again(struct ll_runner *runner)
{
	u64 from = ktime_get_ns();

	while (runner->meter->waiting && ktime_get_ns() - from < LL_POST_FOR_NS) {
		ll_meter_end_wait(runner->meter);
		ll_relax(runner->me);
		if (runner->kind->post(runner->state, runner->me, 1))
			return true;
	}
	return false;
}

static bool give_back(struct ll_runner *runner)
{
	bool posted = runner->kind->post(runner->state, runner->me, 1) || post_again(runner);

	ll_meter_end_wait(runner->meter);
	return posted;
}

/* With one permit it is a lock, and is measured exactly as one. */
static bool one_permit_pass(struct ll_runner *runner)
{
	if (!runner->kind->wait(runner->state, runner->me))
		return false;
	ll_critical_section(runner);
	return give_back(runner);
}

const struct ll_workload ll_one_permit_workload = { .pass = one_permit_pass };

static bool permits_pass(struct ll_runner *runner)
{
	struct ll_meter *meter = runner->meter;

	if (!runner->kind->wait(runner->state, runner->me))
		return false;
	ll_meter_acquired(meter);
	if ((u32)atomic_inc_return(&meter->arena->inside) > runner->config->value)
		ll_meter_violation(meter);
	ll_hold(runner);
	atomic_dec(&meter->arena->inside);
	ll_meter_releasing(meter);
	return give_back(runner);
}

const struct ll_workload ll_permits_workload = { .pass = permits_pass };
