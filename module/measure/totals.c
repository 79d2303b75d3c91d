// SPDX-License-Identifier: GPL-2.0
/* Adding up meters. Also built for native threads. */
#include "totals.h"

#define LL_PPM	1000000

static void add_times(struct locklab_times *times, const struct ll_span *span,
		      const u64 *buckets)
{
	u64 min = ~READ_ONCE(span->inverse_min), count = 0;
	unsigned int i;

	for (i = 0; buckets && i < LOCKLAB_BUCKETS; i++) {
		u64 hits = READ_ONCE(buckets[i]);

		times->buckets[i] += hits;
		count += hits;
	}
	if (!count)
		return;
	if (!times->count || min < times->min)
		times->min = min;
	times->max = max_t(u64, times->max, READ_ONCE(span->max));
	times->total += READ_ONCE(span->total);
	times->count += count;
}

#define LL_ADD_SUM(name, ...)	stats->name += READ_ONCE(tally->name);
#define LL_ADD_MAX(name, ...)	stats->name = max_t(u64, stats->name, READ_ONCE(tally->name));

void ll_stats_add_abandoned(struct locklab_stats *stats, const struct ll_abandoned *abandoned)
{
	stats->abandoned += READ_ONCE(abandoned->count);
	stats->abandoned_ns += READ_ONCE(abandoned->total_ns);
	stats->abandoned_max_ns = max_t(u64, stats->abandoned_max_ns, READ_ONCE(abandoned->max_ns));
}

void ll_stats_add_arena(struct locklab_stats *stats, const struct ll_arena *arena)
{
	const struct ll_long_times *times = READ_ONCE(arena->long_times);
	unsigned int i;

	for (i = 0; times && i < LOCKLAB_LONG_BUCKETS; i++) {
		stats->long_waits[i] = atomic_read(&times->waits[i]);
		stats->long_holds[i] = atomic_read(&times->holds[i]);
	}
}

void ll_stats_add(struct locklab_stats *stats, const struct ll_meter *meter)
{
	const struct ll_tally *tally = &meter->tally;
	u64 instant = READ_ONCE(tally->instant);

	LL_SUMS(LL_ADD_SUM)
	LL_MAXIMA(LL_ADD_MAX)
	ll_stats_add_abandoned(stats, &tally->abandoned);
	add_times(&stats->hold_ns, &tally->hold, meter->hold_buckets);
	/* Pairs with the release in ll_member_expect_waits(). */
	add_times(&stats->wait_ns, &tally->wait, smp_load_acquire(&meter->wait_buckets));
	if (instant) {
		stats->wait_ns.buckets[0] += instant;
		stats->wait_ns.count += instant;
		stats->wait_ns.min = 0;
	}
}

/* The top of the bucket that holds the percentile: never too low. */
static u64 percentile(const struct locklab_stats *stats, const struct locklab_times *times,
		      unsigned int percent)
{
	u64 rank = div64_u64(times->count * percent + 99, 100), seen = 0;
	unsigned int i;

	for (i = 0; i < LL_ALL_BUCKETS - 1; i++) {
		seen += ll_bucket(stats, times, i);
		if (seen >= rank)
			return min_t(u64, LOCKLAB_BUCKET_START(i + 1) - 1, times->max);
	}
	return times->max;
}

static void finish_times(const struct locklab_stats *stats, struct locklab_times *times)
{
	times->min = min_t(u64, times->min, times->max);
	times->p50 = percentile(stats, times, 50);
	times->p99 = percentile(stats, times, 99);
}

static bool has_asked(const struct locklab_thread *thread)
{
	return thread->acquisitions || thread->failed_tries || thread->wait_steps ||
	       thread->waiting_ns;
}

/*
 * Jain's index, (sum x)^2 / (n * sum x^2), over the threads that have asked
 * for anything. Shares are scaled to 19 bits, so that 4096 of them fit.
 * With no acquisition there are no shares, and the answer is 0 for "not known".
 */
static u32 fairness(const struct locklab_thread *threads, unsigned int count)
{
	u64 most = 0, sum = 0, squares = 0, askers = 0, top, bottom;
	unsigned int i;
	int shift;

	for (i = 0; i < count; i++)
		most = max_t(u64, most, threads[i].acquisitions);
	if (!most)
		return 0;

	shift = max_t(int, fls64(most) - 19, 0);
	for (i = 0; i < count; i++) {
		u64 share = threads[i].acquisitions >> shift;

		if (!has_asked(&threads[i]))
			continue;
		askers++;
		sum += share;
		squares += share * share;
	}

	top = sum * sum;
	bottom = askers * squares;
	shift = max_t(int, fls64(bottom) - 43, 0);
	return div64_u64((top >> shift) * LL_PPM, bottom >> shift);
}

static u32 measured(const struct locklab_object *object, u32 kind_flags)
{
	u32 what = LOCKLAB_MEASURED_COUNTS;

	if (object->level == LOCKLAB_LEVEL_OFF)
		return 0;
	/* A peer waits in code of its own, and takes no wait step. */
	if (!(kind_flags & LOCKLAB_KIND_PEER))
		what |= LOCKLAB_MEASURED_STEPS;
	/* A mapped lock is taken out of our sight. */
	if (object->flags & LOCKLAB_OBJECT_MAPPED)
		return what;
	return what | LOCKLAB_MEASURED_ORDER |
	       (object->level == LOCKLAB_LEVEL_FULL ? LOCKLAB_MEASURED_TIMES : 0);
}

void ll_stats_finish(struct locklab_stats *stats, u32 kind_flags,
		     const struct locklab_thread *threads, unsigned int count)
{
	unsigned int i;

	finish_times(stats, &stats->wait_ns);
	finish_times(stats, &stats->hold_ns);
	stats->measured = measured(&stats->object, kind_flags);
	stats->fairness_ppm = fairness(threads, count);
	stats->threads = count;

	for (i = 0; i < count; i++)
		ll_raise(&stats->waiting_max_ns, threads[i].waiting_ns);
	if (ll_is_measured(stats, LOCKLAB_MEASURED_TIMES)) {
		stats->longest_wait_ns = stats->wait_ns.max;
		ll_raise(&stats->longest_wait_ns, stats->abandoned_max_ns);
		ll_raise(&stats->longest_wait_ns, stats->waiting_max_ns);
	}
}
