/* SPDX-License-Identifier: GPL-2.0 */
/* What driver.c must do, and how its locks are tried. */
#ifndef LAB_DRIVER_H
#define LAB_DRIVER_H

#include <errno.h>
#include <pthread.h>
#include <sched.h>

#include <locklab.h>

/* Each returns the handle of a new lock, or -1. */
int interrupts_only_lock(void);
int self_deadlocking_lock(void);
int irqsave_lock(void);
int threads_only_lock(void);

struct contender {
	int lock;
	int cpu;
	struct locklab_run run;
	int error;
};

static inline void *contender_main(void *argument)
{
	struct contender *me = argument;
	cpu_set_t one;

	/* If there is no such CPU, the thread stays where it is. */
	CPU_ZERO(&one);
	CPU_SET(me->cpu, &one);
	sched_setaffinity(0, sizeof(one), &one);
	me->error = locklab_run(me->lock, &me->run) ? errno : 0;
	return NULL;
}

/* Two threads, and a timer interrupt if @irq_rate_hz, contend for 40 ms. Returns an errno. */
static inline int contend(int lock, unsigned int irq_rate_hz)
{
	const struct locklab_run run = {
		.threads = 2, .irq_rate_hz = irq_rate_hz, .duration_ns = 40000000, .hold_ns = 30000,
	};
	struct contender first = { lock, 0, run }, second = { lock, 1, run };
	pthread_t thread;
	int error = pthread_create(&thread, NULL, contender_main, &second);

	if (error)
		return error;
	contender_main(&first);
	pthread_join(thread, NULL);
	return first.error ?: second.error;
}

#endif /* LAB_DRIVER_H */
