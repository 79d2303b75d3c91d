// SPDX-License-Identifier: GPL-2.0
/* Mesa conds and Hoare monitors: what they share, and where they differ. */
#include "support/harness.h"

/* A cond with its lock, or a monitor, which is both. */
struct room {
	int lock;
	int cond;
	struct op wait;
	struct op signal;
};

static struct room new_room(const char *kind, const char *lock)
{
	struct room room = { .cond = create(kind) };

	room.lock = lock ? create(lock) : room.cond;
	room.wait = COND_WAIT(room.cond, .lock = lock ? room.lock : 0);
	room.signal = COND_SIGNAL(room.cond);
	return room;
}

static struct room room_of(const struct locklab_kind *kind)
{
	return new_room(kind->name, is_cond(kind) ? "two-phase" : NULL);
}

static struct actor *sleep_in(const struct room *room, struct actor *actor)
{
	must(perform(actor, LOCK(room->lock)));
	block(actor, room->wait);
	return actor;
}

TEST_KINDS(has_conditions, signal_with_no_waiter_is_not_remembered)
{
	struct room room = room_of(kind);
	struct op wait = within(MSEC, room.wait);

	ASSERT_EQ(0, call(LOCK(room.lock)));
	EXPECT_EQ(0, call(room.signal));
	EXPECT_EQ(-ETIMEDOUT, call_in_place(&wait));
	EXPECT_EQ(0, wait.cond.outcome);
	EXPECT_EQ(0, call(UNLOCK(room.lock)));
}

TEST_KINDS(has_conditions, signal_wakes_only_the_longest_waiter)
{
	struct room room = room_of(kind);
	struct actor *signaller = new_thread(), *waiters[3];

	for (int i = 0; i < 3; i++)
		waiters[i] = sleep_in(&room, new_thread());
	for (int i = 0; i < 2; i++) {
		if (is_monitor(kind))
			ASSERT_EQ(0, perform(signaller, LOCK(room.lock)));
		begin(signaller, room.signal);
		ASSERT_EQ(0, finish(waiters[i]));
		EXPECT_EQ(LOCKLAB_OUTCOME_SIGNALLED, waiters[i]->op.cond.outcome);
		ASSERT_EQ(0, perform(waiters[i], UNLOCK(room.lock)));
		ASSERT_EQ(0, finish(signaller));
		if (is_monitor(kind))
			ASSERT_EQ(0, perform(signaller, UNLOCK(room.lock)));
	}
	EXPECT_EQ(-EINTR, interrupt(waiters[2]));
	EXPECT_FALSE(waiters[2]->op.cond.outcome & LOCKLAB_OUTCOME_SIGNALLED);
}

TEST_KINDS(has_conditions, waiting_needs_the_lock)
{
	struct room room = room_of(kind);

	EXPECT_EQ(-EPERM, call(room.wait));
	ASSERT_EQ(0, perform(new_thread(), LOCK(room.lock)));
	EXPECT_EQ(-EPERM, call(room.wait));
	if (is_monitor(kind))
		EXPECT_EQ(-EPERM, call(room.signal));
}

TEST_KINDS(has_conditions, wait_is_never_restarted_and_outcome_says_who_holds)
{
	struct room room = room_of(kind);
	struct actor *waiter = sleep_in(&room, new_thread());
	bool unlocked;

	send_signal(waiter, SIG_RESTART);
	ASSERT_EQ(-EINTR, finish(waiter));
	unlocked = waiter->op.cond.outcome & LOCKLAB_OUTCOME_UNLOCKED;
	EXPECT_EQ(unlocked ? -EPERM : 0, perform(waiter, UNLOCK(room.lock)));

	sleep_in(&room, waiter);
	ASSERT_EQ(0, call(LOCK(room.lock)));
	EXPECT_EQ(-EINTR, interrupt(waiter));
	EXPECT_EQ(LOCKLAB_OUTCOME_UNLOCKED, waiter->op.cond.outcome);
	EXPECT_EQ(-EPERM, perform(waiter, UNLOCK(room.lock)));
}

TEST_KINDS(has_conditions, timed_out_waiter_returns_only_with_the_lock)
{
	struct room room = room_of(kind);
	struct actor *waiter = new_thread(), *rival = new_thread();

	ASSERT_EQ(0, perform(waiter, LOCK(room.lock)));
	block(rival, LOCK(room.lock));
	/* Either the rival gets in meanwhile, or the waiter is back first and goes again. */
	do {
		begin(waiter, within(MSEC, room.wait));
		WAIT_UNTIL(!rival->busy || !waiter->busy);
	} while (rival->busy && finish(waiter) == -ETIMEDOUT);
	ASSERT_EQ(0, finish(rival));

	WAIT_UNTIL(now() > waiter->op.cond.deadline_ns + 5 * MSEC);
	EXPECT_TRUE(waiter->busy);
	ASSERT_EQ(0, perform(rival, UNLOCK(room.lock)));
	EXPECT_EQ(-ETIMEDOUT, finish(waiter));
	EXPECT_EQ(0, perform(waiter, UNLOCK(room.lock)));
}

TEST_KINDS(has_conditions, killed_waiter_swallows_no_signal)
{
	struct room room = room_of(kind);
	struct actor *victim = sleep_in(&room, new_process());
	struct actor *waiter = sleep_in(&room, new_thread()), *signaller = new_thread();
	int entry;

	kill_process(victim);
	/* It may have had the lock back on its way out. */
	entry = perform(signaller, LOCK(room.lock));
	ASSERT_TRUE(!entry || entry == -EOWNERDEAD);
	if (is_cond(kind))
		ASSERT_EQ(0, perform(signaller, UNLOCK(room.lock)));
	begin(signaller, room.signal);
	EXPECT_EQ(0, finish(waiter));
}

/* The signaller takes the lock the instant that it is free, so any gap loses the signal. */
TEST(cond_releases_and_sleeps_atomically_with_any_lock)
{
	struct actor *waiter = new_thread();

	for_each_kind(kind) {
		struct room room;

		if (!is_lock(kind))
			continue;
		room = new_room("cond", kind->name);
		ASSERT_EQ(0, perform(waiter, LOCK(room.lock)));
		begin(waiter, room.wait);
		ASSERT_EQ(0, call(LOCK(room.lock)));
		ASSERT_EQ(0, call(room.signal));
		ASSERT_EQ(0, call(UNLOCK(room.lock)));
		ASSERT_EQ(0, finish(waiter))
			TH_LOG("with %s", kind->name);
		EXPECT_EQ(-EBUSY, call(try(LOCK(room.lock))));
	}
}

TEST(broadcast_wakes_every_waiter)
{
	struct room room = new_room("cond", "two-phase");
	struct actor *waiters[3];

	for (int i = 0; i < 3; i++)
		waiters[i] = sleep_in(&room, new_thread());
	ASSERT_EQ(0, call(COND_SIGNAL(room.cond, .flags = LOCKLAB_BROADCAST)));
	for (int i = 0; i < 3; i++) {
		unsigned int next = first_to_finish(waiters, 3);

		ASSERT_EQ(0, finish(waiters[next]));
		ASSERT_EQ(0, perform(waiters[next], UNLOCK(room.lock)));
		waiters[next] = NULL;
	}
}

TEST(cond_needs_a_lock)
{
	int cond = create("cond");

	EXPECT_EQ(-EBADF, call(COND_WAIT(cond, .lock = cond + 100)));
	EXPECT_EQ(-EOPNOTSUPP, call(COND_WAIT(cond, .lock = cond)));
	EXPECT_EQ(-EOPNOTSUPP, call(COND_WAIT(cond, .lock = create("semaphore"))));
}

TEST(mesa_signaller_goes_on_and_a_newcomer_beats_the_waiter)
{
	struct room room = new_room("cond", "ticket");
	struct actor *waiter = sleep_in(&room, new_thread()), *newcomer = new_thread();

	ASSERT_EQ(0, call(LOCK(room.lock)));
	block(newcomer, LOCK(room.lock));
	ASSERT_EQ(0, call(room.signal));
	WAIT_UNTIL(waits_on(waiter, room.lock));

	ASSERT_EQ(0, call(UNLOCK(room.lock)));
	ASSERT_EQ(0, finish(newcomer));
	EXPECT_TRUE(waiter->busy);
	ASSERT_EQ(0, perform(newcomer, UNLOCK(room.lock)));
	EXPECT_EQ(0, finish(waiter));
}

TEST(mesa_waiter_learns_that_the_signaller_died)
{
	struct room room = new_room("cond", "two-phase");
	struct actor *waiter = sleep_in(&room, new_thread()), *signaller = new_thread();

	ASSERT_EQ(0, perform(signaller, LOCK(room.lock)));
	ASSERT_EQ(0, perform(signaller, room.signal));
	exit_thread(signaller);
	EXPECT_EQ(-EOWNERDEAD, finish(waiter));
	EXPECT_EQ(0, perform(waiter, UNLOCK(room.lock)));
}

/* The moment after a Hoare signal, with a newcomer that came before it. */
FIXTURE(hoare) {
	struct room room;
	struct actor *waiter, *signaller, *newcomer;
};

FIXTURE_SETUP(hoare)
{
	self->room = new_room("monitor", NULL);
	self->waiter = sleep_in(&self->room, new_process());
	self->signaller = new_process();
	self->newcomer = new_thread();

	ASSERT_EQ(0, perform(self->signaller, LOCK(self->room.lock)));
	block(self->newcomer, LOCK(self->room.lock));
	block(self->signaller, self->room.signal);
	ASSERT_EQ(0, finish(self->waiter));
}

FIXTURE_TEARDOWN(hoare)
{
}

TEST_F(hoare, monitor_goes_to_the_waiter_then_the_signaller_then_the_newcomer)
{
	EXPECT_TRUE(self->signaller->busy);
	ASSERT_EQ(0, perform(self->waiter, UNLOCK(self->room.lock)));
	ASSERT_EQ(0, finish(self->signaller));
	EXPECT_TRUE(self->newcomer->busy);
	ASSERT_EQ(0, perform(self->signaller, UNLOCK(self->room.lock)));
	EXPECT_EQ(0, finish(self->newcomer));
}

TEST_F(hoare, interrupted_signaller_has_signalled_and_is_outside)
{
	EXPECT_EQ(-EINTR, interrupt(self->signaller));
	EXPECT_EQ(LOCKLAB_OUTCOME_SIGNALLED | LOCKLAB_OUTCOME_UNLOCKED,
		  self->signaller->op.cond.outcome);
	EXPECT_EQ(-EPERM, perform(self->signaller, UNLOCK(self->room.lock)));
	ASSERT_EQ(0, perform(self->waiter, UNLOCK(self->room.lock)));
	EXPECT_EQ(0, finish(self->newcomer));
}

TEST_F(hoare, dead_signaller_strands_nobody)
{
	kill_process(self->signaller);
	ASSERT_EQ(0, perform(self->waiter, UNLOCK(self->room.lock)));
	EXPECT_EQ(0, finish(self->newcomer));
}

TEST_F(hoare, dead_owner_gives_the_monitor_back_to_the_signaller)
{
	kill_process(self->waiter);
	EXPECT_EQ(-EOWNERDEAD, finish(self->signaller));
	ASSERT_EQ(0, perform(self->signaller, UNLOCK(self->room.lock)));
	EXPECT_EQ(0, finish(self->newcomer));
}

TEST(conditions_of_a_monitor_are_apart)
{
	struct room room = new_room("monitor", NULL);
	struct actor *waiter = sleep_in(&room, new_thread());

	ASSERT_EQ(0, call(LOCK(room.lock)));
	EXPECT_EQ(0, call(COND_SIGNAL(room.cond, .condition = 1)));
	EXPECT_EQ(-EINVAL, call(COND_SIGNAL(room.cond, .flags = LOCKLAB_BROADCAST)));
	EXPECT_EQ(-EINTR, interrupt(waiter));
	EXPECT_FALSE(waiter->op.cond.outcome & LOCKLAB_OUTCOME_SIGNALLED);
}

TEST_HARNESS_MAIN
