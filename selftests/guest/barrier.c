// SPDX-License-Identifier: GPL-2.0
/* Nobody passes a barrier early, and a party that leaves takes its arrival with it. */
#include "support/harness.h"

TEST_KINDS(is_barrier, opens_for_the_last_party_round_after_round)
{
	struct actor *parties[] = { new_thread(), new_thread(), new_thread() };
	int barrier = create(kind->name, .parties = 3);

	for (int round = 0; round < 3; round++) {
		struct actor *first = parties[round], *second = parties[(round + 1) % 3];

		block(first, ARRIVE(barrier));
		block(second, ARRIVE(barrier));
		EXPECT_EQ(1, perform(parties[(round + 2) % 3], ARRIVE(barrier)));
		EXPECT_EQ(0, finish(first));
		EXPECT_EQ(0, finish(second));
	}
}

TEST_KINDS(is_barrier, try_passes_only_as_the_last_party)
{
	struct actor *other = new_thread();
	int barrier = create(kind->name, .parties = 2);

	EXPECT_EQ(-EAGAIN, call(try(ARRIVE(barrier))));
	block(other, ARRIVE(barrier));
	EXPECT_EQ(1, call(try(ARRIVE(barrier))));
	/* The other may not have run yet, but it belongs to the last round. */
	EXPECT_EQ(-EAGAIN, call(try(ARRIVE(barrier))));
	EXPECT_EQ(0, finish(other));
	EXPECT_EQ(1, call(ARRIVE(create(kind->name, .parties = 1))));
}

TEST_KINDS(is_barrier, leaver_takes_its_arrival_with_it)
{
	struct actor *stayer = new_thread(), *leaver = new_process(), *next = new_thread();
	int barrier = create(kind->name, .parties = 3);

	block(stayer, ARRIVE(barrier));
	ASSERT_EQ(-ETIMEDOUT, perform(leaver, within(MSEC, ARRIVE(barrier))));
	block(leaver, ARRIVE(barrier));
	ASSERT_EQ(-EINTR, interrupt(leaver));
	block(leaver, ARRIVE(barrier));
	kill_process(leaver);

	block(next, ARRIVE(barrier));
	EXPECT_EQ(1, call(ARRIVE(barrier)));
	EXPECT_EQ(0, finish(stayer));
	EXPECT_EQ(0, finish(next));
}

TEST_HARNESS_MAIN
