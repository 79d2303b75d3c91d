// SPDX-License-Identifier: GPL-2.0
/*
 * A counting semaphore from binary ones (Hemmendinger, 1989): the repair of
 * broken/counting-kearns.c. Their common wait is in wakeups.h.
 *
 * Posts count the wake-ups that are pending, and only the first signals the
 * delay. Each woken waiter signals the next. So one signal at most is ever on
 * its way, and none merges or is left over.
 *
 * It is safe, nobody starves, and a post need not wait for a woken thread to
 * run. It is not FIFO: a waiter can be passed on its way to the delay.
 */
#include "wakeups.h"

static bool h89_post(struct ll_state *sem, struct ll_thread *me, u32 permits)
{
	int served, i;

	if (!binary_wait(&sem->mutex, me))
		return false;
	ll_guard(me);
	served = counting_add(sem, permits);
	for (i = 0; i < served; i++)
		if (++sem->wakeups == 1)
			__binary_post(&sem->delay, me);
	ll_unguard(me);
	binary_post(&sem->mutex, me);
	return served >= 0;
}

LL_KIND(.name		= "counting-hemmendinger89",
	.summary	= "Counts pending wake-ups; a post wakes only the first, which wakes the next",
	.family		= LOCKLAB_FAMILY_SEMAPHORE,
	.claims		= LL_STARVATION_FREE_LOCK,
	.init		= counting_init,
	.wait		= wakeups_wait,
	.post		= h89_post,
	.value		= counting_value);
