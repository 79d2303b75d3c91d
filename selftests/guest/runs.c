// SPDX-License-Identifier: GPL-2.0
/* Runs: the verdict on every kind, and how a run starts and ends. */
#include "support/harness.h"
#include "support/team.h"

#define FOR_EVER	(1000 * SEC)

TEST_KINDS(is_right, run_keeps_the_invariant)
{
	unsigned int threads = threads_for(kind, 3);
	int handle = must(call(create_usual(kind, threads)));
	struct op run = RUN(handle, .threads = threads, .duration_ns = 10 * MSEC, .hold_ns = USEC);
	struct locklab_stats seen;
	long passes = 0;

	if (kind->family == LOCKLAB_FAMILY_RWLOCK)
		run.run.read_percent = 50;
	WAIT_UNTIL((passes += must(run_team(run))) >= 10);
	seen = stats(handle);
	EXPECT_EQ(0, seen.lost_updates);
	EXPECT_EQ(0, seen.violations);
	EXPECT_EQ(0, seen.waiters);
	if (kind->family <= LOCKLAB_FAMILY_RWLOCK)
		EXPECT_EQ(passes, seen.acquisitions);
	if (is_lock(kind) && kind->claims & LOCKLAB_CLAIM_FIFO)
		EXPECT_LT(seen.max_passed, threads);
}

static bool has_contexts(const struct locklab_kind *kind)
{
	return is_right(kind) && kind->family == LOCKLAB_FAMILY_LOCK &&
	       kind->flags & LOCKLAB_KIND_IRQ_SAFE;
}

TEST_KINDS(has_contexts, run_keeps_exclusion_with_preemption_or_interrupts_off)
{
	for (int context = LOCKLAB_CONTEXT_PREEMPT; context <= LOCKLAB_CONTEXT_IRQ; context++) {
		int lock = create(kind->name, .context = context);
		struct op run = RUN(lock, .threads = 2, .duration_ns = 5 * MSEC, .hold_ns = USEC);

		WAIT_UNTIL(must(run_team(run)));
		EXPECT_EQ(0, stats(lock).lost_updates + stats(lock).violations);
		EXPECT_EQ(context == LOCKLAB_CONTEXT_IRQ, stats(lock).irq_off_ns > 0);
	}
}

static void lose_updates(const char *kind, uint64_t hold_ns)
{
	int lock = create(kind);
	struct op run = RUN(lock, .threads = 2, .duration_ns = 20 * MSEC, .hold_ns = hold_ns);

	WAIT_UNTIL(must(run_team(run)) && stats(lock).lost_updates);
}

TEST(none_loses_updates)
{
	lose_updates("none", 10 * USEC);
}

TEST(flag_and_irq_lose_updates_on_two_cpus)
{
	if (online_cpus() < 2)
		SKIP(return, "needs two CPUs");
	lose_updates("flag", 0);
	lose_updates("irq", 10 * USEC);
}

TEST(deadlocked_run_ends_by_itself)
{
	EXPECT_EQ(-EDEADLK, run_team(RUN(create("flag-array"), .threads = 2,
					 .duration_ns = FOR_EVER)));
}

TEST(each_thread_makes_its_iterations)
{
	int lock = create("two-phase");

	EXPECT_EQ(300, run_team(RUN(lock, .threads = 3, .iterations = 100)));
	for (int i = 0; i < 3; i++)
		EXPECT_EQ(100, thread_row(lock, team_member(i)->tid).acquisitions);
	EXPECT_EQ(1000000, stats(lock).fairness_ppm);
}

TEST(duration_hold_and_think_take_their_time)
{
	int lock = create("spin");
	struct op run = RUN(lock, .iterations = 3, .hold_ns = MSEC, .think_ns = 2 * MSEC);

	ASSERT_EQ(0, call_in_place(&run));
	EXPECT_GE(stats(lock).hold_ns.min, MSEC);
	EXPECT_GE(run.run.elapsed_ns, 7 * MSEC);

	run = RUN(lock, .duration_ns = 5 * MSEC, .iterations = 1ULL << 40);
	ASSERT_EQ(0, call_in_place(&run));
	EXPECT_GE(run.run.elapsed_ns, 5 * MSEC);
}

TEST(semaphore_has_its_permits_back_after_a_run)
{
	int sem = create("semaphore", .value = 2);

	EXPECT_EQ(150, run_team(RUN(sem, .threads = 3, .iterations = 50, .hold_ns = USEC)));
	EXPECT_EQ(0, stats(sem).violations);
	EXPECT_EQ(2, value_of(sem));
}

/* The gate is no wait of the kind's, so only the scheduler shows who is at it. */
static void gather(struct actor *actor, struct op run)
{
	begin(actor, run);
	WAIT_UNTIL(thread_row(run.run.handle, actor->tid).tid &&
		   strstr(read_file("/proc/%d/stat", actor->tid), ") S "));
}

TEST(leaving_before_the_start_cancels_the_run)
{
	struct actor *leaver = new_thread(), *stayer = new_thread();
	int lock = create("spin");
	struct op run = RUN(lock, .threads = 3, .iterations = 1);

	EXPECT_EQ(-ETIMEDOUT, call(RUN(lock, .threads = 2, .iterations = 1, .deadline_ns = 1)));
	gather(leaver, run);
	gather(stayer, run);
	EXPECT_EQ(-EALREADY, call(RUN(lock, .threads = 2, .iterations = 1)));
	EXPECT_EQ(-EINTR, interrupt(leaver));
	EXPECT_EQ(-ECANCELED, finish(stayer));
	EXPECT_EQ(0, stats(lock).acquisitions);
	EXPECT_EQ(3, run_team(run));
}

TEST(later_run_joins_a_lock_but_not_a_mailbox)
{
	int lock = create("two-phase"), box = create("mailbox");

	begin_run(RUN(lock, .duration_ns = FOR_EVER));
	WAIT_UNTIL(stats(lock).acquisitions);
	EXPECT_EQ(0, call(RUN(lock, .iterations = 3)));
	ASSERT_EQ(0, call(CLOSE(lock)));
	EXPECT_EQ(-EIDRM, finish_run());

	begin_run(RUN(box, .threads = 2, .duration_ns = FOR_EVER));
	WAIT_UNTIL(stats(box).acquisitions);
	EXPECT_EQ(-EALREADY, call(RUN(box, .threads = 2, .iterations = 1)));
}

TEST(signal_ends_a_run_even_in_an_endless_hold_or_think)
{
	struct actor *runner = new_thread();
	int lock = create("mcs");

	begin(runner, RUN(lock, .iterations = 2, .hold_ns = UINT64_MAX));
	WAIT_UNTIL(stats(lock).acquisitions == 1);
	EXPECT_EQ(-EINTR, interrupt(runner));

	begin(runner, RUN(lock, .iterations = 2, .think_ns = UINT64_MAX));
	WAIT_UNTIL(stats(lock).hold_ns.count == 2);
	EXPECT_EQ(-EINTR, interrupt(runner));
	EXPECT_EQ(1, runner->op.run.passes);
	EXPECT_LT(0, runner->op.run.elapsed_ns);
	EXPECT_EQ(0, call(try(LOCK(lock))));
}

/* Waiters for the kernel's mutex ignore signals for as long as its owner stays on a CPU. */
TEST(an_endless_hold_of_a_peer_sleeps)
{
	struct actor *holder = new_thread(), *waiter = new_thread();
	int lock = create("kernel-mutex");

	begin(holder, RUN(lock, .iterations = 2, .hold_ns = UINT64_MAX));
	WAIT_UNTIL(stats(lock).acquisitions == 1);
	block(waiter, RUN(lock, .iterations = 1));
	WAIT_UNTIL(strstr(read_file("/proc/self/task/%d/status", holder->tid), "State:\tD"));
	EXPECT_EQ(-EINTR, interrupt(waiter));
	EXPECT_EQ(-EINTR, interrupt(holder));
}

TEST_KINDS(is_semaphore, posted_permit_is_as_good_as_a_first_one)
{
	int sem = create(kind->name);

	must(call(POST(sem)));
	EXPECT_EQ(40, run_team(RUN(sem, .threads = 2, .iterations = 20, .hold_ns = USEC)));
	EXPECT_EQ(0, stats(sem).violations);
}

TEST_KINDS(is_counting, post_during_a_run_lets_a_second_thread_in_blamelessly)
{
	int sem = create(kind->name, .value = 1);

	begin_run(RUN(sem, .threads = 2, .iterations = 2, .hold_ns = FOR_EVER));
	WAIT_UNTIL(stats(sem).acquisitions == 1 && stats(sem).waiters == 1);
	must(call(POST(sem)));
	WAIT_UNTIL(stats(sem).acquisitions == 2);
	for (int i = 0; i < 2; i++)
		EXPECT_EQ(-EINTR, interrupt(team_member(i)));
	EXPECT_EQ(0, stats(sem).violations + stats(sem).lost_updates);
	EXPECT_EQ(2, value_of(sem));
}

TEST(run_that_waits_for_a_post_is_not_deadlocked)
{
	struct actor *runners[64];
	int sems[64], count = 0;

	for_each_kind(kind) {
		if (!is_semaphore(kind))
			continue;
		sems[count] = create_mutex(kind);
		/* A binary semaphore forgets the post, and a counting one has both taken. */
		must(call(POST(sems[count])));
		while (!call(try(WAIT(sems[count]))))
			;
		runners[count] = new_thread();
		block(runners[count], RUN(sems[count], .iterations = 3));
		count++;
	}
	/* The watchdog proves a real deadlock, begun later, in as many rounds. */
	for (int i = 0; i < 2; i++)
		ASSERT_EQ(-EDEADLK, call(RUN(create("alternation"), .iterations = 2)));
	while (count--) {
		must(call(POST(sems[count])));
		EXPECT_EQ(0, finish(runners[count]));
	}
}

TEST(run_with_no_permit_and_nobody_to_post_is_deadlocked)
{
	EXPECT_EQ(-EDEADLK, call(RUN(create("semaphore"), .iterations = 1)));
	EXPECT_EQ(-EDEADLK, call(RUN(create("kernel-semaphore"), .iterations = 1)));
}

TEST_HARNESS_MAIN
