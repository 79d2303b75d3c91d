// SPDX-License-Identifier: GPL-2.0
/*
 * The monitor (Hoare, 1974): a lock with conditions, in which a signal hands
 * the monitor itself to the waiter.
 *
 * Nobody can come between the two, so what the signaller made true is still
 * true, and the waiter needs an `if` where Mesa's needs a `while`. The
 * signaller waits in the urgent queue, which goes before all who have yet to
 * enter. A signal with no waiter does nothing.
 *
 * Every queue is FIFO, and leaving one by another thread's hand means having
 * the monitor. A thread that gives up in any of them is outside it.
 */
#include <locklab/algorithm.h>

struct ll_state {
	bool occupied;
	struct ll_queue entry;
	struct ll_queue urgent;
	struct ll_queue condition[LL_MAX_CONDITIONS];
};

/* Needs the guard. */
static void monitor_hand_on(struct ll_state *monitor, struct ll_thread *me)
{
	if (!ll_wake_first(&monitor->urgent, me) && !ll_wake_first(&monitor->entry, me))
		monitor->occupied = false;
}

static bool monitor_enter(struct ll_state *monitor, struct ll_thread *me)
{
	bool inside = true;

	ll_guard(me);
	if (monitor->occupied)
		inside = ll_sleep_on(&monitor->entry, me);
	else
		monitor->occupied = true;
	ll_unguard(me);
	return inside;
}

static void monitor_exit(struct ll_state *monitor, struct ll_thread *me)
{
	ll_guard(me);
	monitor_hand_on(monitor, me);
	ll_unguard(me);
}

static bool monitor_wait(struct ll_state *monitor, struct ll_thread *me, unsigned int condition)
{
	bool inside;

	ll_guard(me);
	monitor_hand_on(monitor, me);
	inside = ll_sleep_on(&monitor->condition[condition], me);
	ll_unguard(me);
	return inside;
}

static bool monitor_signal(struct ll_state *monitor, struct ll_thread *me, unsigned int condition)
{
	bool inside = true;

	ll_guard(me);
	if (ll_wake_first(&monitor->condition[condition], me))
		inside = ll_sleep_on(&monitor->urgent, me);
	ll_unguard(me);
	return inside;
}

LL_KIND(.name		= "monitor",
	.summary	= "A Hoare monitor: a signal hands the monitor to the waiter",
	.family		= LOCKLAB_FAMILY_MONITOR,
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.lock		= monitor_enter,
	.unlock		= monitor_exit,
	.monitor_wait	= monitor_wait,
	.monitor_signal	= monitor_signal);
