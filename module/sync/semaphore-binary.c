// SPDX-License-Identifier: GPL-2.0
/*
 * The binary semaphore (Dijkstra, 1965): its value is 0 or 1.
 *
 * It is FIFO, with direct hand-off. Unlike a lock it has no owner, so anyone
 * may post. Unlike a counting semaphore it forgets: a post at 1 succeeds and
 * leaves 1. The algorithm is in binary.h, where other kinds build on it.
 */
#include "binary.h"

struct ll_state {
	struct ll_binary binary;
};

static void semaphore_binary_init(struct ll_state *sem, const struct ll_config *config)
{
	sem->binary.open = config->value;
}

static bool semaphore_binary_wait(struct ll_state *sem, struct ll_thread *me)
{
	return binary_wait(&sem->binary, me);
}

static bool semaphore_binary_post(struct ll_state *sem, struct ll_thread *me, u32 count)
{
	ll_guard(me);
	while (count-- && !sem->binary.open)
		__binary_post(&sem->binary, me);
	ll_unguard(me);
	return true;
}

static s64 semaphore_binary_value(struct ll_state *sem, struct ll_thread *me)
{
	bool open;

	ll_guard(me);
	open = sem->binary.open;
	ll_unguard(me);
	return open;
}

LL_KIND(.name		= "semaphore-binary",
	.summary	= "0 or 1: a post at 1 leaves 1",
	.family		= LOCKLAB_FAMILY_SEMAPHORE,
	.claims		= LL_FIFO_LOCK,
	.flags		= LOCKLAB_KIND_IRQ_SAFE,
	.max_value	= 1,
	.init		= semaphore_binary_init,
	.wait		= semaphore_binary_wait,
	.post		= semaphore_binary_post,
	.value		= semaphore_binary_value);
