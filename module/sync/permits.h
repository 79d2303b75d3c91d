/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A count of permits and a queue, both under the guard: all of a semaphore but
 * its wait, which is where the kinds that include this differ.
 */
#ifndef LOCKLAB_SYNC_PERMITS_H
#define LOCKLAB_SYNC_PERMITS_H

#include <locklab/algorithm.h>

struct ll_state {
	s64 value;
	s64 max_value;
	struct ll_queue waiters;
};

static inline void permits_init(struct ll_state *sem, const struct ll_config *config)
{
	sem->value = config->value;
	sem->max_value = config->max_value;
}

/* Add @count to the value, and wake as many from the head of the queue. */
static inline bool permits_post(struct ll_state *sem, struct ll_thread *me, u32 count)
{
	bool fits;

	ll_guard(me);
	fits = sem->value + count <= sem->max_value;
	if (fits) {
		sem->value += count;
		while (count && ll_wake_first(&sem->waiters, me))
			count--;
	}
	ll_unguard(me);
	return fits;
}

static inline s64 permits_value(struct ll_state *sem, struct ll_thread *me)
{
	s64 value;

	ll_guard(me);
	value = sem->value;
	ll_unguard(me);
	return value;
}

#endif /* LOCKLAB_SYNC_PERMITS_H */
