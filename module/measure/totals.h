/* SPDX-License-Identifier: GPL-2.0 */
/* From meters to the statistics that people read. */
#ifndef LOCKLAB_TOTALS_H
#define LOCKLAB_TOTALS_H

#include "meter.h"

#define LOCKLAB_MEASURED_ALWAYS	0

static inline bool ll_is_measured(const struct locklab_stats *stats, u32 what)
{
	return (stats->measured & what) == what;
}

/* @times is the wait_ns or the hold_ns of @stats. A mirror has only the first. */
static inline bool ll_are_timed(const struct locklab_stats *stats, const struct locklab_times *times)
{
	return ll_is_measured(stats, LOCKLAB_MEASURED_TIMES) &&
	       (times == &stats->wait_ns || !(stats->object.flags & LOCKLAB_OBJECT_MIRROR));
}

/* Zero the stats and fill in their object, add each meter and the arena, then finish. */
void ll_stats_add(struct locklab_stats *stats, const struct ll_meter *meter);
void ll_stats_add_abandoned(struct locklab_stats *stats, const struct ll_abandoned *abandoned);
void ll_stats_add_arena(struct locklab_stats *stats, const struct ll_arena *arena);
void ll_stats_finish(struct locklab_stats *stats, u32 kind_flags,
		     const struct locklab_thread *threads, unsigned int count);

/* Bucket @i, below LL_ALL_BUCKETS, of @times: which is the wait_ns or the hold_ns of @stats. */
static inline u64 ll_bucket(const struct locklab_stats *stats, const struct locklab_times *times,
			    unsigned int i)
{
	if (i < LL_LAST_BUCKET)
		return times->buckets[i];
	return (times == &stats->wait_ns ? stats->long_waits : stats->long_holds)[i - LL_LAST_BUCKET];
}

#endif /* LOCKLAB_TOTALS_H */
