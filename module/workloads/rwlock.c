// SPDX-License-Identifier: GPL-2.0
/* Reader-writer locks: a reader never meets a writer, nor a writer anyone. */
#include "workload.h"

/* 61 is coprime to 100: an exact share of each hundred passes, well mixed. */
static bool reads_next(const struct ll_runner *runner)
{
	return (u32)(runner->passes + runner->index) % 100 * 61 % 100 < runner->read_percent;
}

static bool rwlock_pass(struct ll_runner *runner)
{
	struct ll_meter *meter = runner->meter;
	u64 count;

	if (!reads_next(runner))
		return ll_lock_workload.pass(runner);

	if (!runner->kind->lock_read(runner->state, runner->me))
		return false;
	ll_meter_enter_reader(meter);
	count = READ_ONCE(meter->arena->counter);
	ll_hold(runner);
	if (READ_ONCE(meter->arena->counter) != count)
		ll_meter_violation(meter);
	ll_meter_exit_reader(meter);
	runner->kind->unlock_read(runner->state, runner->me);
	ll_meter_end_wait(runner->meter);
	return true;
}

const struct ll_workload ll_rwlock_workload = { .pass = rwlock_pass };
