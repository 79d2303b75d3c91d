// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: Barz's semaphore, with its two waits swapped.
 *
 *	$ locklab check barz-swapped --threads 2
 *	deadlock freedom  no
 *	SLEEPS on gate
 *
 * counting-barz waits at the gate, and only then for the mutex. This draft
 * takes the mutex first, so it sleeps at a closed gate while it holds what a
 * post needs in order to open that gate.
 */
#include <locklab/algorithm.h>

struct ll_state {
	u32 gate;		/* two binary semaphores: 1 is open */
	u32 mutex;
	u32 count;		/* changes under the mutex */
};

static bool binary_wait(u32 *open, struct ll_thread *me)
{
	while (!xchg(open, 0))
		if (!ll_futex_wait(me, open, 0))
			return false;
	return true;
}

static void binary_post(u32 *open, struct ll_thread *me)
{
	xchg(open, 1);
	ll_futex_wake(me, open, 1);
}

static void barz_init(struct ll_state *sem, const struct ll_config *config)
{
	sem->gate = config->value > 0;
	sem->mutex = 1;
	sem->count = config->value;
}

static bool barz_wait(struct ll_state *sem, struct ll_thread *me)
{
	u32 *first = &sem->mutex, *second = &sem->gate;		/* the mistake */
	u32 count;

	if (!binary_wait(first, me))
		return false;
	if (!binary_wait(second, me)) {
		binary_post(first, me);
		return false;
	}
	count = READ_ONCE(sem->count) - 1;
	WRITE_ONCE(sem->count, count);
	if (count > 0)
		binary_post(&sem->gate, me);
	binary_post(&sem->mutex, me);
	return true;
}

static bool barz_post(struct ll_state *sem, struct ll_thread *me, u32 permits)
{
	u32 count;

	if (!binary_wait(&sem->mutex, me))
		return false;
	count = READ_ONCE(sem->count);
	WRITE_ONCE(sem->count, count + permits);
	if (count == 0)
		binary_post(&sem->gate, me);
	binary_post(&sem->mutex, me);
	return true;
}

static s64 barz_value(struct ll_state *sem, struct ll_thread *me)
{
	return READ_ONCE(sem->count);
}

LL_KIND(.name		= "barz-swapped",
	.summary	= "Barz's semaphore, taking the mutex before the gate",
	.family		= LOCKLAB_FAMILY_SEMAPHORE,
	.flags		= LOCKLAB_KIND_BROKEN,
	.init		= barz_init,
	.wait		= barz_wait,
	.post		= barz_post,
	.value		= barz_value);
