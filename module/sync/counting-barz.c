// SPDX-License-Identifier: GPL-2.0
/*
 * A counting semaphore from two binary ones (Barz, 1983).
 *
 * The gate is open while permits remain. A waiter closes it by going through,
 * takes a permit, and opens it again if another is left. A post opens it only
 * when the count leaves zero. So the gate is never posted twice in a row, and
 * no post is forgotten.
 *
 * The count is never negative, and with binary semaphores that are FIFO nobody
 * starves. A waiter that gives up inside the gate opens it for the next.
 */
#include "binary.h"

struct ll_state {
	struct ll_binary gate;
	struct ll_binary mutex;
	u32 count;		/* changes under the mutex */
	u32 max_value;
};

static void barz_init(struct ll_state *sem, const struct ll_config *config)
{
	sem->gate.open = config->value > 0;
	sem->mutex.open = true;
	sem->count = config->value;
	sem->max_value = config->max_value;
}

static bool barz_wait(struct ll_state *sem, struct ll_thread *me)
{
	u32 count;

	if (!binary_wait(&sem->gate, me))
		return false;
	if (!binary_wait(&sem->mutex, me)) {
		binary_post(&sem->gate, me);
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
	bool fits;
	u32 count;

	if (!binary_wait(&sem->mutex, me))
		return false;
	count = READ_ONCE(sem->count);
	fits = permits <= READ_ONCE(sem->max_value) - count;
	if (fits) {
		WRITE_ONCE(sem->count, count + permits);
		if (count == 0)
			binary_post(&sem->gate, me);
	}
	binary_post(&sem->mutex, me);
	return fits;
}

static s64 barz_value(struct ll_state *sem, struct ll_thread *me)
{
	return READ_ONCE(sem->count);
}

LL_KIND(.name		= "counting-barz",
	.summary	= "From two binary semaphores: a gate that is open while permits remain",
	.family		= LOCKLAB_FAMILY_SEMAPHORE,
	.claims		= LL_STARVATION_FREE_LOCK,
	.init		= barz_init,
	.wait		= barz_wait,
	.post		= barz_post,
	.value		= barz_value);
