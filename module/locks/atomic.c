// SPDX-License-Identifier: GPL-2.0
/*
 * No lock: the counter itself is raised with compare-and-swap. This is the
 * baseline that shows what a lock around one increment costs.
 *
 * It is lock-free: an attempt fails only because another succeeded, and a
 * preempted thread holds nobody up. It is not wait-free, since one thread can
 * fail every time. There is nothing to hold, so it exists only in runs.
 */
#include <locklab/algorithm.h>

struct ll_state {
};

static void cas_increment(u64 *counter)
{
	u64 old = READ_ONCE(*counter);

	/* Relaxed: the counter guards no other data. A failure reloads old. */
	while (!try_cmpxchg_relaxed(counter, &old, old + 1))
		;
}

LL_KIND(.name		= "atomic",
	.summary	= "No lock: a compare-and-swap increment, as a baseline for runs",
	.claims		= LOCKLAB_CLAIM_DEADLOCK_FREE,
	.flags		= LOCKLAB_KIND_IRQ_SAFE | LOCKLAB_KIND_RUN_ONLY,
	.increment	= cas_increment);
