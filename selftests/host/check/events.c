// SPDX-License-Identifier: GPL-2.0
/* An event counter that spins. */
#include <locklab/algorithm.h>

struct ll_state {
	atomic_t count;
};

static void events_advance(struct ll_state *events, struct ll_thread *me)
{
	atomic_fetch_inc_release(&events->count);
}

static bool events_await(struct ll_state *events, struct ll_thread *me, u64 value)
{
	while (atomic_read_acquire(&events->count) < value)
		if (!ll_wait(me))
			return false;
	return true;
}

static s64 events_value(struct ll_state *events, struct ll_thread *me)
{
	return atomic_read(&events->count);
}

LL_KIND(.name		= "my-events",
	.family		= LOCKLAB_FAMILY_EVENT_COUNTER,
	.advance	= events_advance,
	.await		= events_await,
	.value		= events_value);
