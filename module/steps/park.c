// SPDX-License-Identifier: GPL-2.0
/*
 * Sleeping. Waking is in guard.c.
 *
 *	UNPARKED -- setpark, park --> PARKED -- unpark --> WOKEN
 *	    ^                           |                    |
 *	    +--------- gives up --------+---- park returns --+
 *
 * Both ways out of PARKED are atomic, so either the sleeper learns of an unpark
 * or the unpark finds nobody parked.
 */
#include "deadlock.h"
#include "park.h"

bool ll_is_asleep(struct ll_member *member)
{
	return rcuwait_active(&member->sleeper) && READ_ONCE(member->parking) == LL_PARKED;
}

static bool is_woken(const void *what)
{
	const struct ll_member *member = what;

	return READ_ONCE(member->parking) == LL_WOKEN;
}

void ll_setpark(struct ll_thread *me)
{
	WRITE_ONCE(ll_member_of(me)->parking, LL_PARKED);
}
EXPORT_SYMBOL_GPL(ll_setpark);

void ll_linger(struct ll_thread *me)
{
	while (!is_woken(ll_member_of(me)) && ll_may_spin(me) && ll_wait(me))
		;
}
EXPORT_SYMBOL_GPL(ll_linger);

bool ll_park(struct ll_thread *me)
{
	struct ll_member *member = ll_member_of(me);
	bool sleeps, woken;

	if (unlikely(member->atomic && !member->trying))
		ll_object_fault(member->object, "slept in atomic context: drop LOCKLAB_KIND_IRQ_SAFE");

	cmpxchg(&member->parking, LL_UNPARKED, LL_PARKED);
	sleeps = ll_take_step(member) && !is_woken(member);
	if (sleeps) {
		ll_deadlock_check(member);
		ll_count(&member->meter, sleeps);
		trace_locklab_sleep(&member->meter.tag);
		ll_sleep_until(member, is_woken, member);
		trace_locklab_wake(&member->meter.tag);
	}
	/* Pairs with ll_unpark(): we now see all that the waker did. */
	woken = xchg(&member->parking, LL_UNPARKED) == LL_WOKEN;
	ll_member_catch_up(member);
	if (sleeps && woken)
		ll_count(&member->meter, wakeups);
	else
		ll_breathe(member);
	return woken;
}
EXPORT_SYMBOL_GPL(ll_park);
