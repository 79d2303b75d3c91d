// SPDX-License-Identifier: GPL-2.0
/* The locks of a device driver, whose data an interrupt handler may share. */
#include "driver.h"

static int make(const char *kind, enum locklab_context context)
{
	const struct locklab_create options = { .context = context };

	return locklab_create_with(kind, "driver", &options);
}

/* Right on one CPU against threads and a handler, and wrong on two: it never waits. */
int interrupts_only_lock(void)
{
	/* BEGIN SOLUTION: make(KIND, LOCKLAB_CONTEXT_...) */
	return make("irq", LOCKLAB_CONTEXT_IRQ);
	/* END SOLUTION */
	/* STARTER: return -1; */
}

/* Loses no update, but a handler can find it held by the thread that it interrupted. */
int self_deadlocking_lock(void)
{
	/* BEGIN SOLUTION */
	return make("tas", LOCKLAB_CONTEXT_PLAIN);
	/* END SOLUTION */
	/* STARTER: return -1; */
}

/* Right on any number of CPUs, against threads and a handler. */
int irqsave_lock(void)
{
	/* BEGIN SOLUTION */
	return make("spin", LOCKLAB_CONTEXT_IRQ);
	/* END SOLUTION */
	/* STARTER: return -1; */
}

/* For data that no handler uses: a holder is never preempted, and no interrupt is delayed. */
int threads_only_lock(void)
{
	/* BEGIN SOLUTION */
	return make("spin", LOCKLAB_CONTEXT_PREEMPT);
	/* END SOLUTION */
	/* STARTER: return -1; */
}
