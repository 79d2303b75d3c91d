// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: a counting semaphore from binary ones (Kearns, 1988). Its
 * wait is in ../wakeups.h.
 *
 * In case posts have merged in the delay, a woken waiter signals it again
 * while wake-ups are pending. But every post signals too. If two posts did not
 * merge, there are three signals, and the third admits a thread for which no
 * permit was posted. `locklab check counting-kearns` shows it.
 */
#include "../wakeups.h"

static bool kearns_post(struct ll_state *sem, struct ll_thread *me, u32 permits)
{
	int served, i;

	if (!binary_wait(&sem->mutex, me))
		return false;
	ll_guard(me);
	served = counting_add(sem, permits);
	for (i = 0; i < served; i++) {
		sem->wakeups++;
		/* The mistake: if one was pending, its waiter will signal for us too. */
		__binary_post(&sem->delay, me);
	}
	ll_unguard(me);
	binary_post(&sem->mutex, me);
	return served >= 0;
}

LL_KIND(.name		= "counting-kearns",
	.summary	= "Every post and every woken waiter wakes another: more are released than posted",
	.family		= LOCKLAB_FAMILY_SEMAPHORE,
	.flags		= LOCKLAB_KIND_BROKEN,
	.init		= counting_init,
	.wait		= wakeups_wait,
	.post		= kearns_post,
	.value		= counting_value);
