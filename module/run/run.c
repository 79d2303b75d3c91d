// SPDX-License-Identifier: GPL-2.0
/*
 * A run: one ioctl that loops over a workload, in the calling thread.
 *
 * There are no kernel threads, so affinity, priority, cgroups, accounting and
 * signals all work as the caller set them up.
 */
#include <linux/delay.h>
#include <linux/jiffies.h>

#include "core/parameters.h"
#include "measure/declaration.h"
#include "steps/wait.h"
#include "interrupt.h"
#include "party.h"
#include "run.h"

/* With an empty critical section, reading the clock would cost more than a pass. */
#define LL_PASSES_BETWEEN_LOOKS	256

/*
 * The kernel's sleeping locks spin, deaf to signals, for as long as their owner
 * stays on a CPU. So a peer spends the rest of a long hold asleep.
 */
#define LL_LONGEST_BUSY_PEER_NS	(100 * NSEC_PER_MSEC)

static void stay_busy(struct ll_runner *runner, u64 ns)
{
	struct ll_member *member = ll_member_of(runner->me);
	u64 from = ktime_get_ns(), spent;

	ll_check_guard(member);
	while ((spent = ktime_get_ns() - from) < ns && !ll_must_stop(member)) {
		if (unlikely(spent > LL_LONGEST_BUSY_PEER_NS) && !member->atomic &&
		    runner->kind->flags & LOCKLAB_KIND_PEER)
			fsleep(USEC_PER_MSEC);
		else
			ll_breathe(member);
	}
}

static __always_inline bool pass(struct ll_run *run)
{
	bool done = ll_pass(run->workload, &run->runner);

	ll_check_guard(run->member);
	return done;
}

static bool pass_without_preemption(struct ll_run *run)
{
	bool done;

	preempt_disable();
	done = pass(run);
	preempt_enable();
	return done;
}

static bool pass_without_interrupts(struct ll_run *run)
{
	struct ll_meter *meter = &run->member->meter;
	bool timed = meter->level == LOCKLAB_LEVEL_FULL;
	unsigned long flags;
	u64 off_ns = 0;
	bool done;

	local_irq_save(flags);
	preempt_disable();
	if (timed)
		off_ns = ktime_get_ns();
	done = pass(run);
	if (timed) {
		off_ns = ktime_get_ns() - off_ns;
		ll_add(meter->tally.irq_off_ns, off_ns);
		ll_raise(&meter->tally.irq_off_max_ns, off_ns);
	}
	local_irq_restore(flags);
	preempt_enable();
	return done;
}

static bool pass_in_context(struct ll_run *run, enum locklab_context context)
{
	struct ll_member *member = run->member;
	bool done;

	if (context == LOCKLAB_CONTEXT_PLAIN)
		return pass(run);

	member->atomic = true;
	member->stretch_from_ns = 0;
	if (context == LOCKLAB_CONTEXT_IRQ)
		done = pass_without_interrupts(run);
	else
		done = pass_without_preemption(run);
	member->atomic = false;
	return done;
}

/* All that a run must do now and then. Returns a reason to stop, or 0. */
static int look_up(struct ll_run *run)
{
	ll_breathe(run->member);
	ll_member_catch_up(run->member);
	if (run->interrupt)
		ll_interrupt_follow(run->interrupt);
	return ll_must_stop(run->member);
}

static int loop(struct ll_run *run, u64 think_ns)
{
	struct ll_runner *runner = &run->runner;
	struct ll_member *member = run->member;
	enum locklab_context context = member->object->config.context;
	u64 between_looks = runner->hold_ns || think_ns ? 0 : LL_PASSES_BETWEEN_LOOKS - 1;
	unsigned long looked = jiffies;
	int err = 0;

	while (!err) {
		if (likely(pass_in_context(run, context))) {
			if (++runner->passes == runner->iterations)
				return 0;
			if (think_ns)
				stay_busy(runner, think_ns);
			/* Slow passes look up at each tick, however few they are. */
			if (likely(runner->passes & between_looks && time_before_eq(jiffies, looked)))
				continue;
		} else if (member->reason != LL_OUT_OF_PATIENCE) {
			/* A peer takes no wait step, and a post can also be refused. */
			return member->reason ?: ll_must_stop(member) ?: -EOVERFLOW;
		}
		member->reason = 0;
		looked = jiffies;
		err = look_up(run);
	}
	return err;
}

static int take_part(struct ll_run *run, struct locklab_run *args)
{
	struct ll_member *member = run->member;
	u64 start_ns, end_ns = 0;
	int err;

	err = ll_party_start(run, args->deadline_ns ? ll_kernel_deadline(args->deadline_ns) : 0);
	if (err)
		return err;

	start_ns = READ_ONCE(run->party->start_ns);
	if (args->duration_ns)
		end_ns = start_ns + min_t(u64, args->duration_ns, KTIME_MAX / 2);
	ll_wait_terms(member, false, end_ns);
	member->patience_ns = run->patience_ns;
	WRITE_ONCE(member->activity, LL_RUNNING);
	if (run->workload->begin)
		run->workload->begin(&run->runner);
	if (run->interrupt)
		ll_interrupt_start(run->interrupt);

	err = loop(run, args->think_ns);

	args->elapsed_ns = ktime_get_ns() - start_ns;
	args->passes = run->runner.passes;
	ll_meter_end_wait(&member->meter);
	return err == -ETIMEDOUT ? 0 : err;
}

/* Waiting and holding must fit in one stretch. */
static int share_out_stretch(struct ll_run *run, const struct locklab_run *args)
{
	const struct ll_object *object = run->member->object;
	u32 cap = READ_ONCE(ll_max_atomic_ns), holds = 1;

	if (!object->config.context && !args->irq_rate_hz)
		return 0;
	/* The kernel's spin lock cannot be left: a waiter sits out every other CPU. */
	if (object->kind->flags & LOCKLAB_KIND_PEER)
		holds = min(run->runner.threads + !!args->irq_rate_hz, num_possible_cpus());
	if (args->hold_ns > cap / holds)
		return -ERANGE;
	run->patience_ns = cap - args->hold_ns;
	return 0;
}

static int plan(struct ll_run *run, struct ll_member *member, const struct locklab_run *args)
{
	struct ll_object *object = member->object;
	const struct ll_workload *workload = ll_workload_of(object->kind, &object->config);
	unsigned int threads = args->threads ?: 1;

	*run = (struct ll_run) {
		.runner = {
			.kind = object->kind,
			.config = &object->config,
			.state = object->state,
			.me = &member->thread,
			.meter = &member->meter,
			.stay_busy = stay_busy,
			.threads = threads,
			.read_percent = args->read_percent,
			.hold_ns = args->hold_ns,
			.iterations = args->iterations ?: U64_MAX,
		},
		.workload = workload,
		.member = member,
	};

	if (member->holds)
		return -EDEADLK;
	if (threads > LL_MAX_RUN_THREADS ||
	    (object->config.slots && threads + !!args->irq_rate_hz > object->config.slots))
		return -EUSERS;
	if (args->read_percent > (ll_object_in(object, LL_FAMILY(RWLOCK)) ? 100 : 0) ||
	    (workload->objection && workload->objection(&object->config, threads)))
		return -EINVAL;
	/* Nobody could post to it, and only a signal gets a thread out of the kernel's. */
	if (object->kind->flags & LOCKLAB_KIND_PEER && object->kind->wait && !object->config.value)
		return -EDEADLK;
	if (args->irq_rate_hz && !ll_interrupt_may_use(object))
		return -EOPNOTSUPP;
	return share_out_stretch(run, args);
}

/* Make the caller one of a run's threads. @args has been checked, and gets the results. */
int ll_run(struct ll_member *member, struct locklab_run *args)
{
	struct ll_run run;
	int err;

	err = plan(&run, member, args) ?: ll_member_expect_waits(member) ?:
	      ll_party_join(&run, args->irq_rate_hz);
	if (err)
		return err;
	err = take_part(&run, args);
	ll_party_leave(&run);
	return err;
}
