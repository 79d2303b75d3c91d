// SPDX-License-Identifier: GPL-2.0
/* locklab check try-hoare.c */
#include "hoare.c"

struct ll_state {
};

static bool try_enter(struct ll_state *state, struct ll_thread *me)
{
	enter(me);
	return true;
}

static void try_leave(struct ll_state *state, struct ll_thread *me)
{
	leave(me);
}

static bool try_wait(struct ll_state *state, struct ll_thread *me, unsigned int which)
{
	wait_for_signal(me);
	return true;
}

static bool try_signal(struct ll_state *state, struct ll_thread *me, unsigned int which)
{
	signal_waiter(me);
	return true;
}

LL_KIND(.name		= "my-monitor",
	.summary	= "A Hoare monitor from semaphores",
	.family		= LOCKLAB_FAMILY_MONITOR,
	.slots		= MOST_THREADS,
	.lock		= try_enter,
	.unlock		= try_leave,
	.monitor_wait	= try_wait,
	.monitor_signal	= try_signal);
