// SPDX-License-Identifier: GPL-2.0
/* Permits are counted exactly, and go to the right waiter. */
#include "support/harness.h"

#define WAITERS	3

static void queue_up(struct actor **waiters, int sem)
{
	for (int i = 0; i < WAITERS; i++) {
		waiters[i] = new_thread();
		block(waiters[i], WAIT(sem));
	}
}

TEST_KINDS(is_counting, admits_as_many_as_it_has_permits)
{
	int sem = create(kind->name, .value = 2);

	EXPECT_EQ(3, call(POST(sem, .count = 3)));
	EXPECT_EQ(1, call(POST(sem)));
	for (int left = 6; left; left--) {
		EXPECT_EQ(left, value_of(sem));
		EXPECT_EQ(0, call(try(WAIT(sem))));
	}
	EXPECT_EQ(-EAGAIN, call(try(WAIT(sem))));
	EXPECT_EQ(-ETIMEDOUT, call(overdue(WAIT(sem))));
	EXPECT_EQ(0, value_of(sem));
}

TEST_KINDS(is_semaphore, post_of_two_admits_two_of_three_waiters)
{
	struct actor *waiters[WAITERS];
	int sem = create(kind->name);

	queue_up(waiters, sem);
	ASSERT_EQ(2, call(POST(sem, .count = 2)));
	for (int i = 0; i < 2; i++) {
		unsigned int admitted = first_to_finish(waiters, WAITERS);

		EXPECT_EQ(0, finish(waiters[admitted]));
		waiters[admitted] = NULL;
	}
	for (int i = 0; i < WAITERS; i++) {
		if (waiters[i])
			EXPECT_EQ(-EINTR, interrupt(waiters[i]));
	}
	EXPECT_EQ(0, value_of(sem));
}

TEST_KINDS(is_counting, post_past_the_maximum_changes_nothing)
{
	int sem = create(kind->name, .value = 1, .max_value = 3);

	EXPECT_EQ(-EOVERFLOW, call(POST(sem, .count = 3)));
	EXPECT_EQ(-EOVERFLOW, call(POST(sem, .count = INT32_MAX)));
	EXPECT_EQ(-EOVERFLOW, call(POST(sem, .count = UINT32_MAX)));
	EXPECT_EQ(1, value_of(sem));
	EXPECT_EQ(2, call(POST(sem, .count = 2)));
	EXPECT_EQ(-EOVERFLOW, call(POST(sem)));
	EXPECT_EQ(3, value_of(sem));
	EXPECT_EQ(-EOVERFLOW, call(CREATE(kind->name, .value = 4, .max_value = 3)));
}

TEST_KINDS(is_semaphore, permit_that_races_a_signal_is_neither_lost_nor_doubled)
{
	struct actor *waiter = new_thread();
	int sem = create(kind->name);

	for (int round = 0; round < 20; round++) {
		int result;

		block(waiter, WAIT(sem));
		send_signal(waiter, SIG_INTERRUPT);
		must(call(POST(sem)));
		result = finish(waiter);
		ASSERT_TRUE(!result || result == -EINTR);
		ASSERT_EQ(result ? 0 : -EAGAIN, call(try(WAIT(sem))));
		ASSERT_EQ(0, value_of(sem));
	}
}

TEST(semaphore_reads_minus_n_with_n_waiters)
{
	struct actor *waiters[WAITERS];
	int sem = create("semaphore");

	queue_up(waiters, sem);
	EXPECT_EQ(-3, value_of(sem));
	ASSERT_EQ(-EINTR, interrupt(waiters[1]));
	EXPECT_EQ(-2, value_of(sem));
	ASSERT_EQ(1, call(POST(sem)));
	EXPECT_EQ(-1, value_of(sem));
	ASSERT_EQ(3, call(POST(sem, .count = 3)));
	EXPECT_EQ(2, value_of(sem));
}

TEST(weak_semaphore_is_never_negative)
{
	struct actor *waiters[WAITERS];
	int sem = create("semaphore-weak");

	queue_up(waiters, sem);
	EXPECT_EQ(0, value_of(sem));
}

/* The result of a try made after a post, but before the woken waiter can run. */
static int barge(const char *kind)
{
	struct actor *waiter = new_thread();
	int sem = create(kind), result;

	pin(0, 0);
	pin(waiter->tid, 0);
	block(waiter, WAIT(sem));
	must(set_realtime(0, 1));
	must(call(POST(sem)));
	result = call(try(WAIT(sem)));
	must(set_realtime(0, 0));
	return result;
}

TEST(newcomer_barges_only_on_the_weak_semaphore)
{
	EXPECT_EQ(-EAGAIN, barge("semaphore"));
	EXPECT_EQ(0, barge("semaphore-weak"));
}

static void expect_wake_order(struct __test_metadata *_metadata, const char *kind,
			      const unsigned int *order)
{
	static const int priorities[] = { 0, 10, 20, 10 };
	struct actor *waiters[ARRAY_SIZE(priorities)];
	int sem = create(kind);

	for (int i = 0; i < ARRAY_SIZE(waiters); i++) {
		waiters[i] = new_thread();
		must(set_realtime(waiters[i]->tid, priorities[i]));
		block(waiters[i], WAIT(sem));
	}
	for (int i = 0; i < ARRAY_SIZE(waiters); i++) {
		must(call(POST(sem)));
		ASSERT_EQ(order[i], first_to_finish(waiters, ARRAY_SIZE(waiters)));
		waiters[order[i]] = NULL;
	}
}

TEST(semaphore_wakes_by_arrival_whatever_the_priority)
{
	expect_wake_order(_metadata, "semaphore", (unsigned int []){ 0, 1, 2, 3 });
}

TEST(priority_semaphore_wakes_by_priority_then_arrival)
{
	expect_wake_order(_metadata, "semaphore-priority", (unsigned int []){ 2, 1, 3, 0 });
}

TEST(binary_semaphore_stays_at_one)
{
	int sem = create("semaphore-binary", .value = 1);

	EXPECT_EQ(1, call(POST(sem)));
	EXPECT_EQ(1, value_of(sem));
	EXPECT_EQ(0, call(try(WAIT(sem))));
	EXPECT_EQ(-EAGAIN, call(try(WAIT(sem))));
	EXPECT_EQ(-EOVERFLOW, call(CREATE("semaphore-binary", .value = 2)));
}

TEST_HARNESS_MAIN
