// SPDX-License-Identifier: GPL-2.0
/*
 * The event counter (Reed and Kanodia, 1979): read it, advance it, or wait
 * until it has reached a value.
 *
 * It starts at zero and only rises, and a wait takes nothing from it. So a
 * wait that comes late finds its event still there, and one advance can
 * release many. At one a nanosecond, 64 bits last five centuries.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u64 count;
	struct ll_queue waiters;
};

struct ll_node {
	u64 awaited;
};

static bool events_await(struct ll_state *events, struct ll_thread *me, u64 value)
{
	bool reached = true;

	ll_guard(me);
	if (events->count < value) {
		me->node->awaited = value;
		reached = ll_sleep_on(&events->waiters, me);
	}
	ll_unguard(me);
	return reached;
}

static void events_advance(struct ll_state *events, struct ll_thread *me)
{
	struct ll_thread *waiter, *next;

	ll_guard(me);
	events->count++;
	for (waiter = events->waiters.head; waiter; waiter = next) {
		next = waiter->next;
		if (waiter->node->awaited <= events->count)
			ll_wake(me, waiter);
	}
	ll_unguard(me);
}

static s64 events_read(struct ll_state *events, struct ll_thread *me)
{
	u64 count;

	ll_guard(me);
	count = events->count;
	ll_unguard(me);
	return (s64)count;
}

LL_KIND(.name		= "event-counter",
	.summary	= "A count that only rises: read it, advance it, await a value",
	.family		= LOCKLAB_FAMILY_EVENT_COUNTER,
	.node_size	= sizeof(struct ll_node),
	.advance	= events_advance,
	.await		= events_await,
	.value		= events_read);
