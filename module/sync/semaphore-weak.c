// SPDX-License-Identifier: GPL-2.0
/*
 * A weak semaphore, made from a lock and a condition: here, the guard and a
 * queue. The value counts free permits, and is never negative.
 *
 * A post raises the value and wakes a waiter, but reserves nothing for it. A
 * newcomer may take the permit first, so the woken thread must look again.
 *
 * It never admits more than it has permits, and never leaves one unused. It is
 * not FIFO, and a waiter that always comes too late starves.
 */
#include "permits.h"

static bool weak_wait(struct ll_state *sem, struct ll_thread *me)
{
	bool patient = true;

	ll_guard(me);
	while (patient && sem->value <= 0)
		patient = ll_wait_on(&sem->waiters, me);
	if (patient)
		sem->value--;
	ll_unguard(me);
	return patient;
}

LL_KIND(.name		= "semaphore-weak",
	.summary	= "From a lock and a condition; never negative; newcomers may barge",
	.family		= LOCKLAB_FAMILY_SEMAPHORE,
	.claims		= LL_DEADLOCK_FREE_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.init		= permits_init,
	.wait		= weak_wait,
	.post		= permits_post,
	.value		= permits_value);
