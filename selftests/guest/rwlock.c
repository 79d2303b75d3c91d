// SPDX-License-Identifier: GPL-2.0
/* Readers share, writers do not, and who starves. Writers alone are in exclusion.c. */
#include "support/harness.h"

FIXTURE(cast) {
	struct actor *readers[2], *writer;
};

FIXTURE_SETUP(cast)
{
	self->readers[0] = new_thread();
	self->readers[1] = new_thread();
	self->writer = new_thread();
}

FIXTURE_TEARDOWN(cast)
{
}

TEST_KINDS(is_rwlock, writer_waits_for_the_last_reader)
{
	struct actor *reader = new_thread(), *writer = new_thread();
	int lock = create(kind->name);

	ASSERT_EQ(0, call(READ_LOCK(lock)));
	ASSERT_EQ(0, perform(reader, READ_LOCK(lock)));
	EXPECT_EQ(2, stats(lock).holders);
	EXPECT_EQ(LOCKLAB_THREAD_READING, thread_row(lock, reader->tid).state);
	EXPECT_EQ(-EDEADLK, call(READ_LOCK(lock)));
	EXPECT_EQ(-EDEADLK, call(LOCK(lock)));

	block(writer, LOCK(lock));
	ASSERT_EQ(0, call(UNLOCK(lock)));
	ASSERT_EQ(-EINTR, interrupt(writer));
	block(writer, LOCK(lock));
	ASSERT_EQ(0, perform(reader, UNLOCK(lock)));
	EXPECT_EQ(0, finish(writer));
}

TEST_KINDS(is_rwlock, waiting_readers_enter_together_after_the_writer)
{
	struct actor *first = new_thread(), *second = new_thread();
	int lock = create(kind->name);

	ASSERT_EQ(0, call(LOCK(lock)));
	EXPECT_EQ(-EBUSY, perform(first, try(READ_LOCK(lock))));
	EXPECT_EQ(-ETIMEDOUT, perform(first, within(MSEC, READ_LOCK(lock))));
	block(first, READ_LOCK(lock));
	block(second, READ_LOCK(lock));
	ASSERT_EQ(0, call(UNLOCK(lock)));
	EXPECT_EQ(0, finish(first));
	EXPECT_EQ(0, finish(second));
}

TEST_KINDS(is_rwlock, dead_reader_is_released_in_silence)
{
	struct actor *reader = new_process(), *writer = new_thread();
	int lock = create(kind->name);

	ASSERT_EQ(0, perform(reader, READ_LOCK(lock)));
	block(writer, LOCK(lock));
	kill_process(reader);
	EXPECT_EQ(0, finish(writer));
}

TEST_KINDS(is_rwlock, dead_reader_leaves_the_others_their_share)
{
	struct actor *dead = new_thread(), *alive = new_thread();
	int lock = create(kind->name);

	ASSERT_EQ(0, perform(dead, READ_LOCK(lock)));
	ASSERT_EQ(0, perform(alive, READ_LOCK(lock)));
	exit_thread(dead);
	EXPECT_EQ(-EBUSY, call(try(LOCK(lock))));
	ASSERT_EQ(0, perform(alive, UNLOCK(lock)));
	EXPECT_EQ(0, call(try(LOCK(lock))));
}

TEST_KINDS(is_rwlock, reader_learns_of_a_dead_writer)
{
	struct actor *writer = new_process(), *reader = new_thread();
	int lock = create(kind->name);

	ASSERT_EQ(0, perform(writer, LOCK(lock)));
	block(reader, READ_LOCK(lock));
	kill_process(writer);
	EXPECT_EQ(-EOWNERDEAD, finish(reader));
	EXPECT_EQ(-EBUSY, call(try(LOCK(lock))));
	EXPECT_EQ(0, perform(reader, UNLOCK(lock)));
}

TEST_F(cast, relay_of_readers_starves_the_writer_on_rwlock)
{
	int lock = create("rwlock");

	ASSERT_EQ(0, perform(self->readers[0], READ_LOCK(lock)));
	block(self->writer, LOCK(lock));
	for (int leg = 0; leg < 20; leg++) {
		ASSERT_EQ(0, perform(self->readers[!(leg % 2)], try(READ_LOCK(lock))));
		ASSERT_EQ(0, perform(self->readers[leg % 2], UNLOCK(lock)));
	}
	EXPECT_EQ(-EINTR, interrupt(self->writer));
}

TEST_F(cast, later_reader_waits_behind_the_writer_on_rwlock_fair)
{
	int lock = create("rwlock-fair");

	ASSERT_EQ(0, perform(self->readers[0], READ_LOCK(lock)));
	block(self->writer, LOCK(lock));
	EXPECT_EQ(-EBUSY, perform(self->readers[1], try(READ_LOCK(lock))));
	block(self->readers[1], READ_LOCK(lock));

	ASSERT_EQ(0, perform(self->readers[0], UNLOCK(lock)));
	ASSERT_EQ(0, finish(self->writer));
	EXPECT_TRUE(waits_on(self->readers[1], lock));
	ASSERT_EQ(0, perform(self->writer, UNLOCK(lock)));
	EXPECT_EQ(0, finish(self->readers[1]));
}

TEST_F(cast, writer_that_leaves_lets_in_the_readers_behind_it)
{
	int lock = create("rwlock-fair");

	ASSERT_EQ(0, perform(self->readers[0], READ_LOCK(lock)));
	block(self->writer, LOCK(lock));
	block(self->readers[1], READ_LOCK(lock));
	ASSERT_EQ(-EINTR, interrupt(self->writer));
	EXPECT_EQ(0, finish(self->readers[1]));
}

TEST_KINDS(is_rwlock, all_are_told_of_a_dead_writer_until_a_writer_is)
{
	struct actor *dead = new_thread(), *reader = new_thread();
	int lock = create(kind->name);

	ASSERT_EQ(0, perform(dead, LOCK(lock)));
	exit_thread(dead);
	for (int round = 0; round < 2; round++) {
		EXPECT_EQ(-EOWNERDEAD, call(try(READ_LOCK(lock))));
		EXPECT_EQ(-EOWNERDEAD, perform(reader, READ_LOCK(lock)));
		ASSERT_EQ(0, call(UNLOCK(lock)) ?: perform(reader, UNLOCK(lock)));
	}
	EXPECT_EQ(-EOWNERDEAD, call(LOCK(lock)));
	ASSERT_EQ(0, call(UNLOCK(lock)));
	EXPECT_EQ(0, call(READ_LOCK(lock)));
}

TEST_HARNESS_MAIN
