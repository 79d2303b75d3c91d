// SPDX-License-Identifier: GPL-2.0
/* Runs of any kind, wrong ones and peers too, that overlap and are cut short. */
#include "torture.h"

static bool takes_interrupts(void)
{
	return this_round->kind->flags & LOCKLAB_KIND_IRQ_SAFE;
}

static void choose_context(struct locklab_create *request)
{
	if (takes_interrupts() && this_round->kind->family == LOCKLAB_FAMILY_LOCK)
		request->context = below(LOCKLAB_CONTEXT_IRQ + 1);
}

/* Workers choose apart from each other, so many of their runs do not fit together. */
static bool is_turned_away(int result)
{
	return result == -EALREADY || result == -ECANCELED || result == -EUSERS ||
	       result == -EOPNOTSUPP || result == -EINTR || result == -ETIMEDOUT;
}

static void run_step(struct worker *me)
{
	const struct locklab_kind *kind = this_round->kind;
	struct op op = RUN(this_round->handle, .duration_ns = 1 + below(2 * MSEC),
			   .hold_ns = below(20 * USEC) >> below(16),
			   .deadline_ns = now() + 2 * MSEC);
	int result;

	if (kind->family > LOCKLAB_FAMILY_RWLOCK)
		op.run.threads = MAX_WORKERS - 1;
	else
		op.run.threads = one_in(4) ? 2 : 1;
	if (kind->family == LOCKLAB_FAMILY_RWLOCK)
		op.run.read_percent = below(101);
	if (takes_interrupts() && one_in(2))
		op.run.irq_rate_hz = 1000;

	result = attempt(&op);
	if (result && !is_turned_away(result) && is_right(kind))
		fail("a run gave %s", strerrorname_np(-result));
	linger(me);
	if (result)
		usleep(200);
}

static void read_verdict(void)
{
	const struct locklab_kind *kind = this_round->kind;

	if (!is_right(kind))
		return;
	audit_idle();
	if (is_semaphore(kind) && value_of(this_round->handle) != 1)
		fail("the runs did not leave the one permit");
}

EXERCISE(run, .suits = any_kind, .prepare = choose_context, .step = run_step,
	 .audit = read_verdict);
