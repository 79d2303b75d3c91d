// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: the semaphore that goes negative, with a comparison that is
 * off by one.
 *
 *	$ locklab check semaphore-off-by-one --threads 2
 *	deadlock freedom  no
 *	In memory: value = 0
 *
 * A value of -n means that n threads wait. So a post must wake one if the value
 * was negative before it added 1, or is at most 0 afterwards. This draft mixes
 * the two: it asks for negative afterwards, and the last waiter is never woken.
 */
#include <locklab/algorithm.h>

struct ll_state {
	int value;
	struct ll_queue waiters;
};

static void semaphore_init(struct ll_state *sem, const struct ll_config *config)
{
	sem->value = config->value;
}

static bool semaphore_wait(struct ll_state *sem, struct ll_thread *me)
{
	bool granted;

	ll_guard(me);
	granted = --sem->value >= 0 || ll_sleep_on(&sem->waiters, me);
	if (!granted)
		sem->value++;
	ll_unguard(me);
	return granted;
}

static bool semaphore_post(struct ll_state *sem, struct ll_thread *me, u32 permits)
{
	ll_guard(me);
	while (permits--)
		if (++sem->value < 0)		/* the mistake */
			ll_wake_first(&sem->waiters, me);
	ll_unguard(me);
	return true;
}

static s64 semaphore_value(struct ll_state *sem, struct ll_thread *me)
{
	return READ_ONCE(sem->value);
}

LL_KIND(.name		= "semaphore-off-by-one",
	.summary	= "A post wakes a waiter only if the value is still negative",
	.family		= LOCKLAB_FAMILY_SEMAPHORE,
	.flags		= LOCKLAB_KIND_BROKEN,
	.init		= semaphore_init,
	.wait		= semaphore_wait,
	.post		= semaphore_post,
	.value		= semaphore_value);
