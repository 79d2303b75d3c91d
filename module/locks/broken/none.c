// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: no lock at all.
 *
 * Two threads load the same count, and both store it plus one.
 * `locklab run none` counts the updates that are lost.
 */
#include <locklab/algorithm.h>

struct ll_state {
};

static bool none_lock(struct ll_state *lock, struct ll_thread *me)
{
	return true;
}

static void none_unlock(struct ll_state *lock, struct ll_thread *me)
{
}

LL_KIND(.name		= "none",
	.summary	= "No lock at all",
	.flags		= LOCKLAB_KIND_BROKEN | LOCKLAB_KIND_IRQ_SAFE,
	.lock		= none_lock,
	.unlock		= none_unlock);
