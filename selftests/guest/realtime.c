// SPDX-License-Identifier: GPL-2.0
/* However many real-time threads spin on their holder's CPU, it gets to run. */
#include <sched.h>
#include <time.h>

#include "support/harness.h"
#include "support/shell.h"

#define SPINNERS	6
#define WORK		(5 * MSEC)

static uint64_t cpu_time(void)
{
	struct timespec time;

	clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
	return time.tv_sec * SEC + time.tv_nsec;
}

static bool takes_them_all(const struct locklab_kind *kind)
{
	return is_lock(kind) && threads_for(kind, SPINNERS + 1) > SPINNERS;
}

/* The holder is real-time too, so the kernel's own throttling does not come to its aid. */
TEST_KINDS(takes_them_all, holder_of_lower_priority_does_its_work)
{
	int lock = create(kind->name, .spin_ns = INT64_MAX);
	struct actor *spinners[SPINNERS];
	uint64_t from;

	pin(0, 0);
	must(call(LOCK(lock)));
	for (int i = 0; i < SPINNERS; i++) {
		spinners[i] = new_thread();
		must(set_realtime(spinners[i]->tid, 20));
	}
	must(set_realtime(0, 10));
	for (int i = 0; i < SPINNERS; i++)
		block(spinners[i], within(PATIENCE / 3, LOCK(lock)));

	for (from = cpu_time(); cpu_time() - from < WORK;)
		;
	EXPECT_EQ(SPINNERS, stats(lock).waiters);
	EXPECT_EQ(0, stats(lock).timeouts);
}

/* At the top priority, the thread that ends the run can go no higher, so the rest go lower. */
TEST(native_run_ends_with_more_threads_than_cpus)
{
	const int priorities[] = { 1, 99 };

	for (int i = 0; i < ARRAY_SIZE(priorities); i++) {
		must(or_errno(sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ priorities[i] })));
		EXPECT_CONTAINS(output_of("locklab run spin,ticket,mcs,two-phase --path native --threads %u --time 20ms",
					  2 * online_cpus()), "two-phase");
	}
}

TEST_HARNESS_MAIN
