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

#define LL_TURN_NS		(100 * NSEC_PER_USEC)

static DEFINE_PER_CPU(atomic_t, ordinary_spinners);
static DEFINE_PER_CPU(atomic_t, realtime_spinners);

/* Count the caller among the spinners of its CPU, and return how many they are. */
unsigned int ll_crowd_join(struct ll_pace *pace)
{
	atomic_t *crowd = ll_is_realtime() ? raw_cpu_ptr(&realtime_spinners) :
					     raw_cpu_ptr(&ordinary_spinners);

	if (pace->crowd != crowd) {
		ll_crowd_leave(pace);
		atomic_inc(crowd);
		pace->crowd = crowd;
	}
	return atomic_read(crowd);
}

/* What a turn costs is measured, since on a slow machine most of it is the switch. */
static void begin_turn(struct ll_pace *pace, u64 now)
{
	u64 runtime = ll_runtime_ns(current);

	pace->cost_ns = pace->runtime_ns ? runtime - pace->runtime_ns : 0;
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
		begin_turn(pace, now);
	if (now - pace->awake_from_ns < (spinners > 1 ? LL_TURN_NS : LL_LONE_TURN_NS))
		return 0;

	pace->awake_from_ns = 0;
	if (spinners == 1)
		return LL_LONE_NAP_NS;
	return 2 * spinners * clamp_t(u64, pace->cost_ns, LL_TURN_NS, LL_LONE_TURN_NS);
}
