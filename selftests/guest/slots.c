// SPDX-License-Identifier: GPL-2.0
/* Kinds with a slot a thread hand slots out, take them back, and refuse one too many. */
#include "support/harness.h"

static bool has_slots(const struct locklab_kind *kind)
{
	return is_lock(kind) && kind->slots;
}

static int pass(struct actor *actor, int lock)
{
	return perform(actor, LOCK(lock)) ?: perform(actor, UNLOCK(lock));
}

TEST_KINDS(has_slots, slot_comes_back_at_death)
{
	struct actor *idle = new_thread(), *holder = new_thread(), *late = new_thread();
	int lock = create(kind->name, .slots = 2);

	ASSERT_EQ(0, pass(idle, lock));
	ASSERT_EQ(0, perform(holder, LOCK(lock)));
	EXPECT_EQ(-EUSERS, perform(late, try(LOCK(lock))));

	exit_thread(idle);
	EXPECT_EQ(-EBUSY, perform(late, try(LOCK(lock))));
	EXPECT_EQ(-EUSERS, call(try(LOCK(lock))));

	exit_thread(holder);
	EXPECT_EQ(-EOWNERDEAD, call(LOCK(lock)));
	EXPECT_EQ(-EBUSY, perform(late, try(LOCK(lock))));
}

TEST_KINDS(has_slots, slot_comes_back_at_close_unless_holding)
{
	struct actor *idle = new_thread(), *holder = new_thread();
	int lock = must(call(CREATE_SHARED(kind->name, own_name(), .slots = 2)));
	int spares[] = { call(OPEN(own_name())), call(OPEN(own_name())) };

	must(call(REMOVE_NAME(own_name())));
	ASSERT_EQ(0, pass(idle, lock));
	ASSERT_EQ(0, perform(holder, LOCK(lock)));

	ASSERT_EQ(0, perform(holder, CLOSE(spares[0])));
	EXPECT_EQ(-EUSERS, call(try(LOCK(lock))));
	ASSERT_EQ(0, perform(idle, CLOSE(spares[1])));
	EXPECT_EQ(-EBUSY, call(try(LOCK(lock))));
	EXPECT_EQ(-EUSERS, perform(idle, try(LOCK(lock))));
	ASSERT_EQ(0, perform(holder, UNLOCK(lock)));
	EXPECT_EQ(0, call(try(LOCK(lock))));
}

TEST(every_slot_works_and_one_more_is_refused)
{
	unsigned int most = info().max_slots;
	struct actor *users[most];

	for (int i = 0; i < most; i++)
		users[i] = new_thread();
	for_each_kind(kind) {
		int lock;

		if (!has_slots(kind))
			continue;
		ASSERT_LE(kind->slots, most);
		EXPECT_EQ(-EUSERS, call(CREATE(kind->name, .slots = kind->slots + 1)));
		lock = create(kind->name);
		EXPECT_EQ(-EUSERS, perform(users[0], RUN(lock, .threads = kind->slots + 1,
							 .iterations = 1)));
		for (int i = 0; i < kind->slots; i++) {
			ASSERT_EQ(0, pass(users[i], lock))
				TH_LOG("thread %d on %s", i, kind->name);
		}
		EXPECT_EQ(-EUSERS, call(LOCK(lock)));

		ASSERT_EQ(0, perform(users[kind->slots - 1], LOCK(lock)));
		EXPECT_EQ(-EBUSY, perform(users[0], try(LOCK(lock))));
	}
}

TEST(interrupt_contender_takes_a_slot)
{
	int lock = create("peterson", .context = LOCKLAB_CONTEXT_IRQ);

	EXPECT_EQ(-EUSERS, call(RUN(lock, .threads = 2, .iterations = 1, .irq_rate_hz = 100,
				    .deadline_ns = 1)));
	EXPECT_EQ(0, call(RUN(lock, .iterations = 1, .irq_rate_hz = 100)));
}

TEST_HARNESS_MAIN
