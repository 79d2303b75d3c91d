// SPDX-License-Identifier: GPL-2.0
/* An await returns when the count has reached its value, and not before. */
#include "support/harness.h"

TEST_KINDS(is_event_counter, value_already_reached_needs_no_wait)
{
	int counter = create(kind->name);

	EXPECT_EQ(0, call(AWAIT(counter, .value = 0)));
	ASSERT_EQ(0, call(ADVANCE(counter)));
	ASSERT_EQ(0, call(ADVANCE(counter)));
	EXPECT_EQ(0, call(try(AWAIT(counter, .value = 1))));
	EXPECT_EQ(0, call(overdue(AWAIT(counter, .value = 2))));
	EXPECT_EQ(-EAGAIN, call(try(AWAIT(counter, .value = 3))));
	EXPECT_EQ(-EAGAIN, call(try(AWAIT(counter, .value = 1ULL << 32))));
	EXPECT_EQ(-ETIMEDOUT, call(within(MSEC, AWAIT(counter, .value = UINT64_MAX))));
	EXPECT_EQ(2, value_of(counter));
}

TEST_KINDS(is_event_counter, advance_wakes_all_who_are_due_and_no_other)
{
	struct actor *later = new_thread(), *due[] = { new_thread(), new_thread() };
	int counter = create(kind->name);

	block(due[0], AWAIT(counter, .value = 1));
	block(later, AWAIT(counter, .value = 2));
	block(due[1], AWAIT(counter, .value = 1));
	ASSERT_EQ(0, call(ADVANCE(counter)));
	EXPECT_EQ(0, finish(due[0]));
	EXPECT_EQ(0, finish(due[1]));
	EXPECT_EQ(-EINTR, interrupt(later));
}

TEST_KINDS(is_event_counter, killed_waiter_strands_nobody)
{
	struct actor *victim = new_process(), *waiter = new_thread();
	int counter = create(kind->name);

	block(victim, AWAIT(counter, .value = 1));
	block(waiter, AWAIT(counter, .value = 1));
	kill_process(victim);
	ASSERT_EQ(0, call(ADVANCE(counter)));
	EXPECT_EQ(0, finish(waiter));
}

TEST_HARNESS_MAIN
