/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_CROWD_H
#define LOCKLAB_CROWD_H

#include <linux/sched.h>

#include "core/member.h"

/* The spinners of one CPU: the ordinary ones, or the real-time ones. */
struct ll_crowd {
	atomic_t spinners;
	u32 turn_ns;		/* the CPU time that one takes between naps */
};

static inline bool ll_is_realtime(void)
{
	/* If it is changing, either answer will do. */
	unsigned int policy = data_race(current->policy);

	return policy == SCHED_FIFO || policy == SCHED_RR;
}

unsigned int ll_crowd_join(struct ll_pace *pace);
u64 ll_crowd_nap_ns(struct ll_pace *pace);

/* The caller has stopped spinning, if it was. */
static inline void ll_crowd_leave(struct ll_pace *pace)
{
	if (unlikely(pace->crowd)) {
		atomic_dec(&pace->crowd->spinners);
		*pace = (struct ll_pace) {};
	}
}

#endif /* LOCKLAB_CROWD_H */
