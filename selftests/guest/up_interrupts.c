// SPDX-License-Identifier: GPL-2.0
/* On one CPU, switching interrupts off is a lock. */
#include "support/harness.h"
#include "support/team.h"

static bool has_irq_context(const struct locklab_kind *kind)
{
	return kind->family == LOCKLAB_FAMILY_LOCK && kind->flags & LOCKLAB_KIND_IRQ_SAFE &&
	       !(kind->flags & LOCKLAB_KIND_PEER) && threads_for(kind, 3) == 3;
}

TEST_KINDS(has_irq_context, uniprocessor_path_excludes_threads_and_interrupts)
{
	int lock = create(kind->name, .context = LOCKLAB_CONTEXT_IRQ);
	struct op run = RUN(lock, .threads = 2, .duration_ns = 10 * MSEC, .hold_ns = 20 * USEC,
			    .irq_rate_hz = 1000);
	struct locklab_stats seen;

	if (!(info().features & LOCKLAB_FEATURE_UNIPROCESSOR))
		SKIP(return, "needs a machine with one CPU");
	WAIT_UNTIL(must(run_team(run)) && stats(lock).irq_acquisitions >= 3 &&
		   thread_row(lock, team_member(0)->tid).acquisitions &&
		   thread_row(lock, team_member(1)->tid).acquisitions);
	seen = stats(lock);
	EXPECT_TRUE(seen.object.flags & LOCKLAB_OBJECT_UNIPROCESSOR);
	EXPECT_EQ(0, seen.lost_updates + seen.violations + seen.irq_deadlocks);
	EXPECT_EQ(0, seen.contended + seen.spins);
}

TEST_HARNESS_MAIN
