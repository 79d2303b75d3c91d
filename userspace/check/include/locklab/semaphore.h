/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A counting semaphore, for an LL_PROGRAM() to build on. It starts with no
 * permits. It is one word, which keeps traces short, and it is weak: a newcomer
 * may take a permit before the sleeper that was woken for it.
 */
#ifndef LOCKLAB_SEMAPHORE_H
#define LOCKLAB_SEMAPHORE_H

#include <locklab/algorithm.h>

struct semaphore {
	u32 permits;
};

/* Sleeps while *word contains @value. The textbook's threads never give up. */
static inline void sleep_while(u32 *word, u32 value, struct ll_thread *me)
{
	bool __maybe_unused patient = ll_futex_wait(me, word, value);
}

static inline void sem_wait(struct semaphore *sem, struct ll_thread *me)
{
	u32 permits = 1;

	while (!try_cmpxchg(&sem->permits, &permits, permits - 1)) {
		if (!permits) {
			sleep_while(&sem->permits, 0, me);
			permits = 1;
		}
	}
}

static inline void sem_post(struct semaphore *sem, struct ll_thread *me)
{
	u32 permits = 0;

	while (!try_cmpxchg(&sem->permits, &permits, permits + 1))
		continue;
	ll_futex_wake(me, &sem->permits, 1);
}

#endif /* LOCKLAB_SEMAPHORE_H */
