// SPDX-License-Identifier: GPL-2.0
/* One validator for everything that admits one thread at a time. */
#include <sched.h>

#include "support/harness.h"

#define CONTENDERS	3
#define PASSES		12

struct contest {
	const struct locklab_kind *kind;
	int handle;
	pthread_barrier_t start;
	volatile unsigned int counter;
};

static void *contend(void *argument)
{
	struct contest *contest = argument;

	pthread_barrier_wait(&contest->start);
	for (int pass = 0; pass < PASSES; pass++) {
		unsigned int seen;

		must(call(acquire(contest->kind, contest->handle)));
		seen = contest->counter;
		/* So that the others get their chance, on one CPU too. */
		if (pass % 4 == 0)
			usleep(100);
		contest->counter = seen + 1;
		must(call(release(contest->kind, contest->handle)));
	}
	return NULL;
}

static unsigned int lost_updates(const struct locklab_kind *kind, bool processes)
{
	struct contest *contest = shared_memory(sizeof(*contest));
	unsigned int count = threads_for(kind, CONTENDERS);
	pthread_barrierattr_t shared;
	pthread_t threads[CONTENDERS];
	pid_t children[CONTENDERS];

	contest->kind = kind;
	contest->handle = create_mutex(kind);
	pthread_barrierattr_init(&shared);
	pthread_barrierattr_setpshared(&shared, PTHREAD_PROCESS_SHARED);
	pthread_barrier_init(&contest->start, &shared, count);

	for (int i = 1; i < count; i++) {
		if (!processes) {
			threads[i] = start_thread(contend, contest);
			continue;
		}
		children[i] = fork_child();
		if (!children[i]) {
			contend(contest);
			_exit(0);
		}
	}
	contend(contest);
	for (int i = 1; i < count; i++)
		if (processes ? reap(children[i]) : pthread_join(threads[i], NULL))
			fail("a contender failed");
	return count * PASSES - contest->counter;
}

TEST_KINDS(is_mutex, loses_no_update_across_threads_or_processes)
{
	EXPECT_EQ(0, lost_updates(kind, false));
	EXPECT_EQ(0, lost_updates(kind, true));
}

static bool is_no_lock(const struct locklab_kind *kind)
{
	return !strcmp(kind->name, "none");
}

TEST_KINDS(is_no_lock, is_caught_by_the_validator)
{
	WAIT_UNTIL(lost_updates(kind, false));
	WAIT_UNTIL(lost_updates(kind, true));
}

TEST_KINDS(is_mutex, refuses_a_second_thread_until_released)
{
	struct actor *other = new_thread();
	int handle = create_mutex(kind);
	struct op take = acquire(kind, handle), give = release(kind, handle);
	uint64_t start;

	/* Twice, since refusals must leave no trace, and tickets wrap meanwhile. */
	for (int round = 0; round < 2; round++) {
		ASSERT_EQ(0, call(try(take)));
		EXPECT_EQ(refusal(kind), perform(other, try(take)));
		EXPECT_EQ(-ETIMEDOUT, perform(other, overdue(take)));
		start = now();
		EXPECT_EQ(-ETIMEDOUT, perform(other, within(MSEC, take)));
		EXPECT_GE(now() - start, MSEC);
		must(call(give));

		ASSERT_EQ(0, perform(other, overdue(take)));
		EXPECT_EQ(refusal(kind), call(try(take)));
		must(perform(other, give));
	}
}

/* Tickets start two short of the wrap. Put it at each place in a line of three. */
TEST(ticket_keeps_its_line_across_the_wrap)
{
	struct actor *first = new_thread(), *second = new_thread();

	for (int earlier = 0; earlier < 4; earlier++) {
		int lock = create("ticket");

		for (int i = 0; i < earlier; i++) {
			ASSERT_EQ(0, call(LOCK(lock)));
			ASSERT_EQ(0, call(UNLOCK(lock)));
		}
		ASSERT_EQ(0, call(LOCK(lock)));
		block(first, LOCK(lock));
		block(second, LOCK(lock));
		ASSERT_EQ(-EINTR, interrupt(first));
		block(first, LOCK(lock));

		ASSERT_EQ(0, call(UNLOCK(lock)));
		ASSERT_EQ(0, finish(second));
		EXPECT_EQ(-EBUSY, call(try(LOCK(lock))));
		ASSERT_EQ(0, perform(second, UNLOCK(lock)));
		ASSERT_EQ(0, finish(first));
		ASSERT_EQ(0, perform(first, UNLOCK(lock)));
		EXPECT_EQ(0, call(try(LOCK(lock))));
	}
}

TEST_HARNESS_MAIN
