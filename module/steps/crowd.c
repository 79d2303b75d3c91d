// SPDX-License-Identifier: GPL-2.0
/*
 * When a spinner must nap.
 *
 * The scheduler shares a CPU among ordinary spinners, but behind a thousand of
 * them the holder, and a waiter whose deadline has come, wait seconds for a turn.
 * Real-time spinners give a lower priority no turn at all. A nap of fixed length
 * does not help: while one naps, the others spin. So each CPU counts its
 * spinners, and each naps in proportion to their number.
 */
#include <linux/percpu.h>

#include "crowd.h"

/* Up to here ordinary spinners are left alone: what they suffer is the lesson. */
#define LL_CROWD		16

/* A real-time spinner that has the CPU to itself. */
#define LL_LONE_TURN_NS		NSEC_PER_MSEC
#define LL_LONE_NAP_NS		(100 * NSEC_PER_USEC)

#define LL_TURN_NS		(20 * NSEC_PER_USEC)
#define LL_LONGEST_TURN_NS	(100 * NSEC_PER_MSEC)

static DEFINE_PER_CPU(struct ll_crowd, ordinary_crowds);
static DEFINE_PER_CPU(struct ll_crowd, realtime_crowds);

/* Count the caller among the spinners of its CPU, and return how many they are. */
unsigned int ll_crowd_join(struct ll_pace *pace)
{
	struct ll_crowd *crowd = ll_is_realtime() ? raw_cpu_ptr(&realtime_crowds) :
						    raw_cpu_ptr(&ordinary_crowds);

	if (pace->crowd != crowd) {
		ll_crowd_leave(pace);
		if (atomic_inc_return(&crowd->spinners) == 1)
			WRITE_ONCE(crowd->turn_ns, LL_TURN_NS);
		pace->crowd = crowd;
	}
	return atomic_read(&crowd->spinners);
}

/*
 * What a turn really costs is measured. On a slow machine most of it is the
 * switch, and in a guest on a busy host a few turns last a hundred times too long.
 * So it is an average, over about one turn of each spinner.
 */
static void begin_turn(struct ll_pace *pace, unsigned int spinners, u64 now)
{
	u64 runtime = ll_runtime_ns(current), average = READ_ONCE(pace->crowd->turn_ns);
	u64 cost = clamp_t(u64, runtime - pace->runtime_ns, LL_TURN_NS, LL_LONGEST_TURN_NS);

	if (pace->runtime_ns)
		WRITE_ONCE(pace->crowd->turn_ns, div_u64(average * spinners + cost, spinners + 1));
	pace->runtime_ns = runtime;
	pace->awake_from_ns = now;
}

/* For how long the caller must nap now, or 0. A crowd leaves half of its CPU free. */
u64 ll_crowd_nap_ns(struct ll_pace *pace)
{
	unsigned int spinners = ll_crowd_join(pace);
	u64 now;

	if (spinners <= LL_CROWD && !ll_is_realtime())
		return 0;
	now = ktime_get_ns();
	if (!pace->awake_from_ns)
		begin_turn(pace, spinners, now);
	if (now - pace->awake_from_ns < (spinners > 1 ? LL_TURN_NS : LL_LONE_TURN_NS))
		return 0;

	pace->awake_from_ns = 0;
	if (spinners == 1)
		return LL_LONE_NAP_NS;
	return 2 * spinners * (u64)READ_ONCE(pace->crowd->turn_ns);
}
