// SPDX-License-Identifier: GPL-2.0
/*
 * A condition variable, as in Mesa (Lampson and Redell, 1980).
 *
 * A waiter joins the queue while it still holds its lock, and only then
 * unlocks and sleeps. So a signal that follows its test cannot miss it.
 *
 * A signal is only a hint. The signaller keeps the lock, and the woken thread
 * queues for it like any other, so by then the condition may be false again:
 * always wait in a loop. A signal with no waiter is forgotten.
 */
#include <locklab/algorithm.h>

struct ll_state {
	struct ll_queue waiters;
};

static void cond_prepare_wait(struct ll_state *cond, struct ll_thread *me)
{
	ll_guard(me);
	ll_enqueue(&cond->waiters, me);
	ll_unguard(me);
}

/* If the signal has come already we are off the queue, and do not sleep. */
static bool cond_finish_wait(struct ll_state *cond, struct ll_thread *me)
{
	bool signalled;

	ll_guard(me);
	signalled = ll_sleep(me);
	ll_unguard(me);
	return signalled;
}

static void cond_signal(struct ll_state *cond, struct ll_thread *me)
{
	ll_guard(me);
	ll_wake_first(&cond->waiters, me);
	ll_unguard(me);
}

static void cond_broadcast(struct ll_state *cond, struct ll_thread *me)
{
	ll_guard(me);
	ll_wake_all(&cond->waiters, me);
	ll_unguard(me);
}

LL_KIND(.name		= "cond",
	.summary	= "A Mesa condition variable: wait, signal, broadcast, with any lock",
	.family		= LOCKLAB_FAMILY_COND,
	.prepare_wait	= cond_prepare_wait,
	.finish_wait	= cond_finish_wait,
	.signal		= cond_signal,
	.broadcast	= cond_broadcast);
