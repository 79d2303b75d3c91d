// SPDX-License-Identifier: GPL-2.0
/* A lock belongs to a thread, and that thread's death frees it. */
#include "support/harness.h"

#define MAX_KINDS	128

/* Deaths are dear to arrange, so one thread holds a lock of every kind. */
struct estate {
	unsigned int count;
	const char *kinds[MAX_KINDS];
	int locks[MAX_KINDS];
};

static struct estate lock_every_kind(struct actor *owner)
{
	struct estate estate = {};

	for_each_kind(kind) {
		if (!is_owned(kind))
			continue;
		estate.kinds[estate.count] = kind->name;
		estate.locks[estate.count] = create(kind->name);
		must(perform(owner, LOCK(estate.locks[estate.count++])));
	}
	if (!estate.count)
		fail("the module has no lock");
	return estate;
}

#define EXPECT_OF_EACH(estate, expected, seen)				\
	for (int i = 0, lock; i < (estate).count && (lock = (estate).locks[i]); i++) \
		do {							\
			EXPECT_EQ(expected, seen)			\
				TH_LOG("on %s", (estate).kinds[i]);	\
		} while (0)

static void expect_inheritance(struct __test_metadata *_metadata, struct estate estate)
{
	EXPECT_OF_EACH(estate, -EOWNERDEAD, call(try(LOCK(lock))));
	EXPECT_OF_EACH(estate, LOCKLAB_THREAD_HOLDING, thread_row(lock, gettid()).state);
	EXPECT_OF_EACH(estate, 0, call(UNLOCK(lock)));
	EXPECT_OF_EACH(estate, 0, call(try(LOCK(lock))));
	EXPECT_OF_EACH(estate, 1, stats(lock).owner_deaths);
}

TEST(thread_exit_gives_the_next_taker_eownerdead)
{
	struct actor *owner = new_thread();
	struct estate estate = lock_every_kind(owner);

	exit_thread(owner);
	expect_inheritance(_metadata, estate);
}

TEST(kill_gives_the_next_taker_eownerdead)
{
	struct actor *owner = new_process();
	struct estate estate = lock_every_kind(owner);

	kill_process(owner);
	expect_inheritance(_metadata, estate);
}

TEST(exec_gives_the_next_taker_eownerdead)
{
	struct actor *owner = new_process();
	struct estate estate = lock_every_kind(owner);

	exec_process(owner);
	expect_inheritance(_metadata, estate);
}

TEST(unreaped_owner_is_dead_already)
{
	struct actor *owner = new_process();
	struct estate estate = lock_every_kind(owner);
	siginfo_t zombie;

	kill(owner->pid, SIGKILL);
	ASSERT_EQ(0, waitid(P_PID, owner->pid, &zombie, WEXITED | WNOWAIT));
	expect_inheritance(_metadata, estate);
}

TEST(waiter_learns_of_a_death_with_no_other_call)
{
	struct actor *owner = new_thread(), *heirs[MAX_KINDS];
	struct estate estate = lock_every_kind(owner);

	for (int i = 0; i < estate.count; i++)
		heirs[i] = new_thread();
	for (int i = 0; i < estate.count; i++)
		begin(heirs[i], LOCK(estate.locks[i]));
	for (int i = 0; i < estate.count; i++)
		WAIT_UNTIL(waits_on(heirs[i], estate.locks[i]));
	exit_thread(owner);
	EXPECT_OF_EACH(estate, -EOWNERDEAD, finish(heirs[i]));
	EXPECT_OF_EACH(estate, -EBUSY, call(try(LOCK(lock))));
}

TEST(heir_that_dies_too_passes_the_news_on)
{
	struct actor *owner = new_thread(), *heir = new_thread();
	struct estate estate = lock_every_kind(owner);

	exit_thread(owner);
	EXPECT_OF_EACH(estate, -EOWNERDEAD, perform(heir, LOCK(lock)));
	exit_thread(heir);
	EXPECT_OF_EACH(estate, -EOWNERDEAD, call(LOCK(lock)));
	EXPECT_OF_EACH(estate, 2, stats(lock).owner_deaths);
}

TEST(death_after_unlocking_is_no_news)
{
	struct actor *owner = new_thread();
	struct estate estate = lock_every_kind(owner);

	EXPECT_OF_EACH(estate, 0, perform(owner, UNLOCK(lock)));
	exit_thread(owner);
	EXPECT_OF_EACH(estate, 0, call(try(LOCK(lock))));
}

TEST(only_the_owner_can_unlock)
{
	struct actor *owner = new_thread();
	struct estate estate = lock_every_kind(owner);

	EXPECT_OF_EACH(estate, -EPERM, call(UNLOCK(lock)));
	EXPECT_OF_EACH(estate, -EBUSY, call(try(LOCK(lock))));
	EXPECT_OF_EACH(estate, 0, perform(owner, UNLOCK(lock)));
	EXPECT_OF_EACH(estate, -EPERM, perform(owner, UNLOCK(lock)));
	EXPECT_OF_EACH(estate, 0, call(try(LOCK(lock))));
}

TEST(relock_is_refused_and_the_lock_stays_held)
{
	struct actor *owner = new_thread();
	struct estate estate = lock_every_kind(owner);

	EXPECT_OF_EACH(estate, -EDEADLK, perform(owner, LOCK(lock)));
	EXPECT_OF_EACH(estate, -EDEADLK, perform(owner, RUN(lock, .iterations = 1)));
	EXPECT_OF_EACH(estate, -EBUSY, call(try(LOCK(lock))));
	EXPECT_OF_EACH(estate, 0, perform(owner, UNLOCK(lock)));
	EXPECT_OF_EACH(estate, 0, call(try(LOCK(lock))));
}

TEST(child_inherits_the_handle_but_not_the_lock)
{
	int lock = create("mcs");
	struct actor *child;

	ASSERT_EQ(0, call(LOCK(lock)));
	child = new_process();
	EXPECT_EQ(-EPERM, perform(child, UNLOCK(lock)));
	kill_process(child);
	EXPECT_EQ(-EBUSY, perform(new_thread(), try(LOCK(lock))));
	EXPECT_EQ(0, call(UNLOCK(lock)));
}

TEST(closing_a_handle_does_not_unlock)
{
	int first = must(call(CREATE_SHARED("mcs", own_name()))), second = call(OPEN(own_name()));

	must(call(REMOVE_NAME(own_name())));
	ASSERT_EQ(0, call(LOCK(first)));
	ASSERT_EQ(0, call(CLOSE(first)));
	EXPECT_EQ(-EBUSY, perform(new_thread(), try(LOCK(second))));
	EXPECT_EQ(0, call(UNLOCK(second)));
}

TEST(permit_of_a_dead_thread_is_gone)
{
	struct actor *taker = new_thread();
	int sem = create("semaphore", .value = 1);

	ASSERT_EQ(0, perform(taker, WAIT(sem)));
	exit_thread(taker);
	EXPECT_EQ(-EAGAIN, call(try(WAIT(sem))));
	EXPECT_EQ(0, stats(sem).owner_deaths);
}

TEST_HARNESS_MAIN
