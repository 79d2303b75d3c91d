/* SPDX-License-Identifier: GPL-2.0 */
/* A lock, and Mesa's conditions: a signal only makes the waiter ask for the lock again. */
#ifndef LAB_MESA_H
#define LAB_MESA_H

#include "semaphore.h"

/* Starts as zeros. */
struct cond {
	int line;		/* as in a semaphore, but never above 0 */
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
	take_or_join(&cond->line, me);
	unlock(me);
	stand_in_line(&cond->line, me);
	lock(me);
}

static inline void cond_signal(struct cond *cond, struct ll_thread *me)
{
	ll_guard(me);
	WRITE_ONCE(cond->line, READ_ONCE(cond->line) / 10);
	ll_unguard(me);
}

static inline void cond_broadcast(struct cond *cond, struct ll_thread *me)
{
	ll_guard(me);
	WRITE_ONCE(cond->line, 0);
	ll_unguard(me);
}

#endif /* LAB_MESA_H */
