// SPDX-License-Identifier: GPL-2.0
/*
 * The oldest lock: switch interrupts off. With no timer interrupt there is no
 * preemption, and with no handler there is nobody else to run, so on one CPU
 * the critical section is alone. The context does all the work, and nothing
 * is left for the algorithm.
 *
 * It does nothing about a second CPU. `locklab run irq` loses no update in a
 * guest with --cpus 1, and many with --cpus 2.
 */
#include <locklab/algorithm.h>

struct ll_state {
};

static bool irq_lock(struct ll_state *lock, struct ll_thread *me)
{
	return true;
}

static void irq_unlock(struct ll_state *lock, struct ll_thread *me)
{
}

LL_KIND(.name		= "irq",
	.summary	= "Disables interrupts, nothing more: right on one CPU only",
	.claims		= LOCKLAB_CLAIM_DEADLOCK_FREE,
	.flags		= LOCKLAB_KIND_IRQ_SAFE | LOCKLAB_KIND_RUN_ONLY,
	.context	= LOCKLAB_CONTEXT_IRQ,
	.lock		= irq_lock,
	.unlock		= irq_unlock);
