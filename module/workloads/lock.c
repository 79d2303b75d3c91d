// SPDX-License-Identifier: GPL-2.0
/* Locks: no update of the counter is lost. */
#include "workload.h"

const struct ll_workload ll_lock_workload = { .pass = ll_lock_pass };

/* The baseline with no lock, and so no critical section to hold in. */
static bool atomic_pass(struct ll_runner *runner)
{
	ll_hold(runner);
	runner->kind->increment(&runner->meter->arena->counter);
	runner->updates++;
	ll_meter_acquired(runner->meter);
	return true;
}

const struct ll_workload ll_atomic_workload = { .pass = atomic_pass };
