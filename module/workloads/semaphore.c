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

static void hold_permit(struct ll_runner *runner)
{
	struct ll_meter *meter = runner->meter;

	ll_meter_acquired(meter);
	if (ll_count_permits(meter->arena, 1) > runner->config->value)
		ll_meter_violation(meter);
	ll_hold(runner);
	ll_count_permits(meter->arena, -1);
	ll_meter_releasing(meter);
}

/*
 * With one permit it is a lock, and is measured exactly as one. That permit is
 * left out of the books, so they show two for as long as a second could get in.
 */
static bool one_permit_pass(struct ll_runner *runner)
{
	if (!runner->kind->wait(runner->state, runner->me))
		return false;
	if (likely(ll_permits_left(runner->meter->arena, runner->config) == 1))
		ll_critical_section(runner);
	else
		hold_permit(runner);
	return give_back(runner);
}

const struct ll_workload ll_one_permit_workload = { .pass = one_permit_pass };

static bool permits_pass(struct ll_runner *runner)
{
	if (!runner->kind->wait(runner->state, runner->me))
		return false;
	hold_permit(runner);
	return give_back(runner);
}

const struct ll_workload ll_permits_workload = { .pass = permits_pass };
