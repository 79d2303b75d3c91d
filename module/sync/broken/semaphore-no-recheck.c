// SPDX-License-Identifier: GPL-2.0
/*
 * Wrong on purpose: semaphore-weak.c, with `if` for `while`.
 *
 * A newcomer takes the permit while the waiter that was woken for it is still
 * on its way. The waiter does not look again and takes it too, so one post
 * admits two. `locklab check semaphore-no-recheck` shows it.
 */
#include "../permits.h"

static bool no_recheck_wait(struct ll_state *sem, struct ll_thread *me)
{
	bool patient = true;

	ll_guard(me);
	/* The mistake: being woken does not mean that a permit is still there. */
	if (sem->value <= 0)
		patient = ll_sleep_on(&sem->waiters, me);
	if (patient)
		sem->value--;
	ll_unguard(me);
	return patient;
}

LL_KIND(.name		= "semaphore-no-recheck",
	.summary	= "A woken waiter decrements without looking again: one post admits two",
	.family		= LOCKLAB_FAMILY_SEMAPHORE,
	.flags		= LOCKLAB_KIND_BROKEN | LOCKLAB_KIND_IRQ_SAFE,
	.init		= permits_init,
	.wait		= no_recheck_wait,
	.post		= permits_post,
	.value		= permits_value);
