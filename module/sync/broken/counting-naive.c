// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: the obvious counting semaphore from binary ones; see
 * ../counting.h. Each post that serves a waiter signals the delay.
 *
 * Two waiters have released the mutex and not yet reached the delay. Two posts
 * come, and their signals merge into one. One waiter goes on, and the other
 * sleeps though its permit was posted. `locklab check counting-naive` shows it.
 */
#include "../counting.h"

static bool naive_leave(struct ll_state *sem, struct ll_thread *me);

static bool naive_wait(struct ll_state *sem, struct ll_thread *me)
{
	bool must_wait;

	if (!binary_wait(&sem->mutex, me))
		return false;
	must_wait = atomic_dec_return(&sem->count) < 0;
	binary_post(&sem->mutex, me);
	return !must_wait || binary_wait(&sem->delay, me) || !naive_leave(sem, me);
}

static bool naive_post(struct ll_state *sem, struct ll_thread *me, u32 permits)
{
	int served, i;

	if (!binary_wait(&sem->mutex, me))
		return false;
	ll_guard(me);
	served = counting_add(sem, permits);
	/* The mistake: the delay may still be open from the last signal. */
	for (i = 0; i < served; i++)
		__binary_post(&sem->delay, me);
	ll_unguard(me);
	binary_post(&sem->mutex, me);
	return served >= 0;
}

/* False if we are served after all, and then our signal must admit nobody else. */
static bool naive_leave(struct ll_state *sem, struct ll_thread *me)
{
	bool left;

	ll_guard(me);
	left = counting_withdraw(sem);
	if (!left)
		sem->delay.open = false;
	ll_unguard(me);
	return left;
}

LL_KIND(.name		= "counting-naive",
	.summary	= "Two posts merge in the binary delay: a waiter sleeps with a permit free",
	.family		= LOCKLAB_FAMILY_SEMAPHORE,
	.claims		= LOCKLAB_CLAIM_MUTUAL_EXCLUSION,
	.flags		= LOCKLAB_KIND_BROKEN,
	.init		= counting_init,
	.wait		= naive_wait,
	.post		= naive_post,
	.value		= counting_value);
