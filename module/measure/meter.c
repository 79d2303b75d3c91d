// SPDX-License-Identifier: GPL-2.0
/* The meter's slow paths, and the adding up. Also built for native threads. */
#include "meter.h"

#define LL_PPM	1000000

/* The thread is in a wait, which began at this time and after this acquisition. */
void ll_meter_waited(struct ll_meter *meter, u64 from_ns, u64 from_sequence)
{
	meter->wait_from_sequence = from_sequence;
	WRITE_ONCE(meter->wait_from_ns, from_ns);
	ll_add(meter->waits, 1);
	WRITE_ONCE(meter->waiting, true);
	ll_trace_wait_begin(&meter->tag);
}

static void count_passers(struct ll_meter *meter)
{
	s64 passed = READ_ONCE(meter->arena->sequence) - meter->wait_from_sequence;

	/* A wrong lock can set the sequence back. */
	if (passed > 0)
		ll_raise(&meter->tally.max_passed, passed);
}

/*
 * A wait step is about to say "give up". Count those who passed now: once the
 * thread has left the queue, others are right to pass it.
 */
void ll_meter_give_up(struct ll_meter *meter)
{
	if (meter->waiting)
		count_passers(meter);
}

/* The wait has ended with an acquisition. */
void ll_meter_granted(struct ll_meter *meter)
{
	if (meter->wait_buckets && meter->level == LOCKLAB_LEVEL_FULL)
		ll_span_record(&meter->tally.wait, meter->wait_buckets,
			       meter->hold_from_ns - meter->wait_from_ns);
	ll_count(meter, contended);
	count_passers(meter);
	WRITE_ONCE(meter->waiting, false);
	ll_trace_wait_end(&meter->tag, true);
}

enum ll_progress ll_meter_progress(const struct ll_meter *meter, bool asleep)
{
	if (!READ_ONCE(meter->waiting) || READ_ONCE(meter->waits) != meter->seen_waits)
		return LL_MOVING;
	/* Two steps have a whole look at the lock between them. */
	if (asleep || READ_ONCE(meter->steps) - meter->seen_steps >= 2)
		return LL_STUCK;
	return LL_UNSURE;
}

void ll_meter_new_round(struct ll_meter *meter)
{
	meter->seen_waits = READ_ONCE(meter->waits);
	meter->seen_steps = READ_ONCE(meter->steps);
}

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

#define LL_ADD_SUM(name)	stats->name += READ_ONCE(tally->name);
#define LL_ADD_MAX(name)	stats->name = max_t(u64, stats->name, READ_ONCE(tally->name));

void ll_stats_add(struct locklab_stats *stats, const struct ll_meter *meter)
{
	const struct ll_tally *tally = &meter->tally;
	u64 instant = READ_ONCE(tally->instant);

	LL_SUMS(LL_ADD_SUM)
	LL_MAXIMA(LL_ADD_MAX)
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
static u64 percentile(const struct locklab_times *times, unsigned int percent)
{
	u64 rank = div64_u64(times->count * percent + 99, 100), seen = 0;
	unsigned int i;

	for (i = 0; i < LOCKLAB_BUCKETS - 1; i++) {
		seen += times->buckets[i];
		if (seen >= rank)
			return min_t(u64, LOCKLAB_BUCKET_START(i + 1) - 1, times->max);
	}
	return times->max;
}

static void finish_times(struct locklab_times *times)
{
	times->min = min_t(u64, times->min, times->max);
	times->p50 = percentile(times, 50);
	times->p99 = percentile(times, 99);
}

/*
 * Jain's index, (sum x)^2 / (n * sum x^2), over the threads that have asked
 * for anything. Shares are scaled to 19 bits, so that 4096 of them fit.
 */
static u32 fairness(const struct locklab_thread *threads, unsigned int count)
{
	u64 most = 0, sum = 0, squares = 0, askers = 0, top, bottom;
	unsigned int i;
	int shift;

	for (i = 0; i < count; i++)
		most = max_t(u64, most, threads[i].acquisitions);
	if (!most)
		return LL_PPM;

	shift = max_t(int, fls64(most) - 19, 0);
	for (i = 0; i < count; i++) {
		u64 share = threads[i].acquisitions >> shift;

		if (!threads[i].acquisitions && !threads[i].wait_steps)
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

void ll_stats_finish(struct locklab_stats *stats, const struct locklab_thread *threads,
		     unsigned int count)
{
	finish_times(&stats->wait_ns);
	finish_times(&stats->hold_ns);
	stats->fairness_ppm = fairness(threads, count);
	stats->threads = count;
}
