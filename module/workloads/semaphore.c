// SPDX-License-Identifier: GPL-2.0
/* Semaphores: never more threads inside than there are permits. */
#include "../workload.h"

/* With one permit it is a lock, and is measured exactly as one. */
static bool one_permit_pass(struct ll_runner *runner)
{
	if (!runner->kind->wait(runner->state, runner->me))
		return false;
	ll_critical_section(runner);
	return runner->kind->post(runner->state, runner->me, 1);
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
	return runner->kind->post(runner->state, runner->me, 1);
}

const struct ll_workload ll_permits_workload = { .pass = permits_pass };
