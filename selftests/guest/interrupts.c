// SPDX-License-Identifier: GPL-2.0
/* The interrupt contender, posts from an interrupt, and the uniprocessor path. */
#include "support/harness.h"
#include "support/team.h"

#define RATE_HZ	2000

static struct op run_against_interrupt(int lock, unsigned int threads)
{
	return RUN(lock, .threads = threads, .duration_ns = 10 * MSEC, .hold_ns = 20 * USEC,
		   .irq_rate_hz = RATE_HZ);
}

static bool is_irq_safe_lock(const struct locklab_kind *kind)
{
	return is_lock(kind) && kind->flags & LOCKLAB_KIND_IRQ_SAFE;
}

TEST_KINDS(is_irq_safe_lock, interrupt_deadlocks_on_a_plain_lock_and_backs_out)
{
	int lock = create(kind->name);

	WAIT_UNTIL(run_team(run_against_interrupt(lock, 1)) < 0 || stats(lock).irq_deadlocks);
	EXPECT_LT(0, stats(lock).irq_deadlocks);
	EXPECT_EQ(0, stats(lock).lost_updates + stats(lock).violations);
	EXPECT_EQ(0, perform(team_member(0), try(LOCK(lock))));
}

TEST_KINDS(is_irq_safe_lock, interrupt_acquires_in_the_irq_context)
{
	int lock = create(kind->name, .context = LOCKLAB_CONTEXT_IRQ);
	struct op run = run_against_interrupt(lock, threads_for(kind, 3) - 1);

	WAIT_UNTIL(must(run_team(run)) && stats(lock).irq_acquisitions);
	EXPECT_EQ(0, stats(lock).irq_deadlocks);
	EXPECT_EQ(0, stats(lock).lost_updates + stats(lock).violations);
}

/* A hold of the whole stretch leaves none of it for waiting. */
TEST(waiter_with_interrupts_off_leaves_when_the_stretch_is_spent)
{
	int lock = create("ticket", .context = LOCKLAB_CONTEXT_IRQ);
	struct op run = RUN(lock, .threads = 2, .duration_ns = 10 * MSEC,
			    .hold_ns = info().max_atomic_ns);

	if (online_cpus() < 2)
		SKIP(return, "needs two CPUs");
	WAIT_UNTIL(must(run_team(run)) && thread_row(lock, team_member(0)->tid).wait_steps);
	EXPECT_EQ(0, stats(lock).spins);
	EXPECT_EQ(0, stats(lock).lost_updates);
}

TEST(interrupt_posts_wake_a_sleeper)
{
	struct actor *waiter = new_thread();
	int sem = create("semaphore");
	uint64_t start;

	block(waiter, WAIT(sem));
	start = now();
	EXPECT_EQ(5, call(POST(sem, .count = 5, .irq_rate_hz = RATE_HZ)));
	EXPECT_GE(now() - start, 4 * SEC / RATE_HZ);
	EXPECT_EQ(0, finish(waiter));
	EXPECT_EQ(4, value_of(sem));
	EXPECT_EQ(5, stats(sem).irq_posts);
}

TEST(interrupt_posts_stop_at_the_maximum_or_a_signal)
{
	int small = create("semaphore", .max_value = 2), large = create("semaphore"), posted;
	struct actor *poster = new_thread();

	EXPECT_EQ(2, call(POST(small, .count = 5, .irq_rate_hz = RATE_HZ)));
	EXPECT_EQ(-EOVERFLOW, call(POST(small, .irq_rate_hz = RATE_HZ)));

	begin(poster, POST(large, .count = INT32_MAX, .irq_rate_hz = RATE_HZ));
	WAIT_UNTIL(value_of(large));
	posted = interrupt(poster);
	EXPECT_EQ(posted, value_of(large));
}

TEST(run_and_its_interrupt_survive_the_loss_of_their_cpu)
{
	int lock = create("spin", .context = LOCKLAB_CONTEXT_IRQ);
	struct actor *runner = team_member(1);
	uint64_t before;

	begin(runner, RUN(lock, .duration_ns = 1000 * SEC, .irq_rate_hz = RATE_HZ));
	WAIT_UNTIL(stats(lock).irq_acquisitions);
	if (!replug_cpu())
		SKIP(return, "needs a second CPU that can go offline");
	before = stats(lock).irq_acquisitions;
	WAIT_UNTIL(stats(lock).irq_acquisitions > before);
	EXPECT_EQ(-EINTR, interrupt(runner));
	EXPECT_EQ(0, stats(lock).lost_updates + stats(lock).violations);
}

static bool is_uniprocessor_path(int context)
{
	return stats(create("ticket", .context = context)).object.flags &
	       LOCKLAB_OBJECT_UNIPROCESSOR;
}

TEST(only_the_irq_context_on_one_cpu_takes_the_uniprocessor_path)
{
	EXPECT_EQ(sysconf(_SC_NPROCESSORS_CONF) == 1, is_uniprocessor_path(LOCKLAB_CONTEXT_IRQ));
	EXPECT_FALSE(is_uniprocessor_path(LOCKLAB_CONTEXT_PLAIN));
}

TEST_HARNESS_MAIN
