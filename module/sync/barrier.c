// SPDX-License-Identifier: GPL-2.0
/*
 * A reusable barrier: nobody goes on until all the parties have arrived.
 *
 * The last to arrive empties the queue and resets the count in one step. A
 * fast thread that comes round again therefore joins the next round, even
 * while slow ones are still waking from this one.
 *
 * A party that gives up takes its arrival with it, and the rest go on waiting.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 parties;
	u32 arrived;
	struct ll_queue waiters;
};

static void barrier_init(struct ll_state *round, const struct ll_config *config)
{
	round->parties = config->parties;
}

static bool barrier_arrive(struct ll_state *round, struct ll_thread *me, bool *last)
{
	bool passed = true;

	ll_guard(me);
	*last = ++round->arrived == round->parties;
	if (*last) {
		round->arrived = 0;
		ll_wake_all(&round->waiters, me);
	} else {
		passed = ll_sleep_on(&round->waiters, me);
	}
	if (!passed)
		round->arrived--;
	ll_unguard(me);
	return passed;
}

LL_KIND(.name		= "barrier",
	.summary	= "Nobody goes on until all have arrived; reusable",
	.family		= LOCKLAB_FAMILY_BARRIER,
	.init		= barrier_init,
	.arrive		= barrier_arrive);
