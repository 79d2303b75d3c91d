// SPDX-License-Identifier: GPL-2.0
/* A wait that would close a cycle of owned locks is refused, and no other wait is. */
#include "support/harness.h"

#define MAX_RING	3

/* Far more than the steps after which the module looks for a cycle. */
#define MANY_STEPS	4096

/* Actor i holds lock i, and wants the next. */
struct ring {
	unsigned int size;
	struct actor *actors[MAX_RING];
	int locks[MAX_RING];
};

static struct ring hold_one_each(unsigned int size, const char *kind, uint32_t flags)
{
	struct ring ring = { .size = size };

	for (unsigned int i = 0; i < size; i++) {
		ring.actors[i] = new_thread();
		ring.locks[i] = create(kind, .flags = flags);
		must(perform(ring.actors[i], LOCK(ring.locks[i])));
	}
	return ring;
}

static bool has_been_checked(struct actor *actor, int lock, uint64_t steps_before)
{
	struct locklab_thread row = thread_row(lock, actor->tid);

	return row.state == LOCKLAB_THREAD_SLEEPING || row.wait_steps - steps_before > MANY_STEPS;
}

/* Returns once the module has looked for a cycle, and has let the wait go on. */
static void block_for_long(struct actor *actor, struct op op)
{
	uint64_t steps = thread_row(op.wait.handle, actor->tid).wait_steps;

	block(actor, op);
	WAIT_UNTIL(!actor->busy || has_been_checked(actor, op.wait.handle, steps));
	if (!actor->busy)
		fail("a wait that closes no cycle gave %d", actor->result);
}

/* All wait but the last, so that its wait is the one to close the cycle. */
static void form_chain(const struct ring *ring)
{
	for (unsigned int i = 0; i + 1 < ring->size; i++)
		block_for_long(ring->actors[i], LOCK(ring->locks[i + 1]));
}

static void unwind_chain(const struct ring *ring)
{
	for (unsigned int i = ring->size - 1; i > 0; i--) {
		must(perform(ring->actors[i], UNLOCK(ring->locks[i])));
		must(finish(ring->actors[i - 1]));
		must(perform(ring->actors[i - 1], UNLOCK(ring->locks[i])));
	}
}

TEST_KINDS(is_owned, one_of_two_crossed_waits_is_refused)
{
	struct ring ring = hold_one_each(2, kind->name, 0);
	unsigned int refused;

	/* Which of the two a busy machine checks last is not for us to say. */
	for (unsigned int i = 0; i < 2; i++)
		begin(ring.actors[i], LOCK(ring.locks[!i]));

	refused = first_to_finish(ring.actors, 2);

	ASSERT_EQ(-EDEADLK, finish(ring.actors[refused]));
	EXPECT_EQ(1, stats(ring.locks[!refused]).deadlocks);
	EXPECT_EQ(0, stats(ring.locks[!refused]).waiters);
	EXPECT_EQ(0, perform(ring.actors[refused], UNLOCK(ring.locks[refused])));
	EXPECT_EQ(0, finish(ring.actors[!refused]));
	EXPECT_EQ(0, stats(ring.locks[refused]).deadlocks);

	/* The refused waiter has left nothing behind in the queue. */
	EXPECT_EQ(0, perform(ring.actors[!refused], UNLOCK(ring.locks[!refused])));
	EXPECT_EQ(0, perform(ring.actors[refused], LOCK(ring.locks[!refused])));
}

TEST(wait_that_closes_a_cycle_of_three_is_refused)
{
	struct ring ring = hold_one_each(3, "park", 0);

	form_chain(&ring);
	EXPECT_EQ(-EDEADLK, perform(ring.actors[2], LOCK(ring.locks[0])));
	unwind_chain(&ring);
}

TEST(chain_of_spinners_is_no_cycle)
{
	struct ring ring = hold_one_each(3, "ticket", 0);

	form_chain(&ring);
	unwind_chain(&ring);
	for (unsigned int i = 0; i < ring.size; i++)
		EXPECT_EQ(0, stats(ring.locks[i]).deadlocks);
}

TEST(try_closes_no_cycle)
{
	struct ring ring = hold_one_each(2, "park", 0);

	form_chain(&ring);
	EXPECT_EQ(-EBUSY, perform(ring.actors[1], try(LOCK(ring.locks[0]))));
	EXPECT_EQ(0, stats(ring.locks[0]).deadlocks);
	unwind_chain(&ring);
}

TEST(wait_that_has_ended_is_no_part_of_a_cycle)
{
	struct ring ring = hold_one_each(2, "park", 0);

	form_chain(&ring);
	ASSERT_EQ(-EINTR, interrupt(ring.actors[0]));
	block_for_long(ring.actors[1], LOCK(ring.locks[0]));
	EXPECT_EQ(-EINTR, interrupt(ring.actors[1]));
}

TEST(flag_lets_the_deadlock_happen)
{
	struct ring ring = hold_one_each(2, "park", LOCKLAB_CREATE_ALLOW_DEADLOCK);

	form_chain(&ring);
	block_for_long(ring.actors[1], LOCK(ring.locks[0]));
	EXPECT_EQ(-EINTR, interrupt(ring.actors[1]));
	EXPECT_EQ(0, stats(ring.locks[0]).deadlocks);
	unwind_chain(&ring);
}

TEST_KINDS(is_rwlock, cycle_through_one_of_several_readers_is_refused)
{
	struct actor *bystander = new_thread(), *reader = new_thread(), *writer = new_thread();
	int table = create(kind->name), lock = create("park");

	must(perform(reader, READ_LOCK(table)));
	must(perform(bystander, READ_LOCK(table)));
	must(perform(writer, LOCK(lock)));
	block_for_long(reader, LOCK(lock));

	EXPECT_EQ(-EDEADLK, perform(writer, LOCK(table)));
	/* To read beside the others needs no wait. */
	EXPECT_EQ(0, perform(writer, READ_LOCK(table)));
}

TEST(semaphore_has_no_owner_and_so_no_cycle)
{
	struct actor *first = new_thread(), *second = new_thread();
	int semaphore = create("semaphore", .value = 1), lock = create("park");

	must(perform(first, WAIT(semaphore)));
	must(perform(second, LOCK(lock)));
	block_for_long(second, WAIT(semaphore));
	block_for_long(first, LOCK(lock));

	must(call(POST(semaphore)));
	EXPECT_EQ(0, finish(second));
	must(perform(second, UNLOCK(lock)));
	EXPECT_EQ(0, finish(first));
}

TEST_KINDS(is_owned, cycle_through_a_monitors_signaller_is_refused)
{
	struct actor *waiter = new_thread(), *signaller = new_thread();
	int monitor = create("monitor"), lock = create(kind->name);

	must(perform(waiter, LOCK(monitor)));
	block(waiter, COND_WAIT(monitor));
	must(perform(signaller, LOCK(lock)));
	must(perform(signaller, LOCK(monitor)));
	begin(signaller, COND_SIGNAL(monitor));
	ASSERT_EQ(0, finish(waiter));

	EXPECT_EQ(-EDEADLK, perform(waiter, LOCK(lock)));
	must(perform(waiter, UNLOCK(monitor)));
	EXPECT_EQ(0, finish(signaller));
}

/* More readers than a search looks at in one go, and a chain behind the one that it finds last. */
TEST(long_cycle_through_many_readers_is_refused)
{
	int table = create("rwlock"), first = create("park"), lock = first;
	struct actor *actor = NULL;

	must(call(LOCK(first)));
	for (int i = 0; i < 40; i++) {
		int next = create("park");

		actor = new_thread();
		must(perform(actor, i < 39 ? LOCK(next) : READ_LOCK(table)));
		block_for_long(actor, LOCK(lock));
		lock = next;
	}
	for (int i = 0; i < 70; i++)
		must(perform(new_thread(), READ_LOCK(table)));
	EXPECT_EQ(-EDEADLK, call(LOCK(table)));
}

TEST_HARNESS_MAIN
