/* SPDX-License-Identifier: GPL-2.0 */
/* A lock, and Mesa's conditions: a signal only makes the waiter ask for the lock again. */
#ifndef LAB_MESA_H
#define LAB_MESA_H

#include "semaphore.h"

/* Starts as zeros. */
struct cond {
	struct ll_queue line;
};

static struct semaphore the_lock = { 1 };

static inline void lock(struct ll_thread *me)
{
	sem_wait(&the_lock, me);
}

static inline void unlock(struct ll_thread *me)
{
	sem_post(&the_lock, me);
}

static inline void cond_wait(struct cond *cond, struct ll_thread *me)
{
	ll_guard(me);
	lab_join(&cond->line, me);
	ll_unguard(me);
	unlock(me);
	lab_sleep(me);
	lock(me);
}

static inline void cond_signal(struct cond *cond, struct ll_thread *me)
{
	ll_guard(me);
	ll_wake_first(&cond->line, me);
	ll_unguard(me);
}

static inline void cond_broadcast(struct cond *cond, struct ll_thread *me)
{
	ll_guard(me);
	ll_wake_all(&cond->line, me);
	ll_unguard(me);
}

#endif /* LAB_MESA_H */
