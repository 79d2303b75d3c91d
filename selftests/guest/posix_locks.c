// SPDX-License-Identifier: GPL-2.0
/* Mutexes, reader-writer locks and spin locks. */
#include "posix.h"

#define THREADS	3
#define PASSES	200

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_rwlock_t rwlock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_spinlock_t spinlock;

struct contest {
	int (*enter)(void *lock);
	int (*leave)(void *lock);
	void *lock;
	atomic_int counter;
};

static int count_slowly(void *argument)
{
	struct contest *contest = argument;
	int error = 0;

	for (int i = 0; !error && i < PASSES; i++) {
		int seen;

		error = contest->enter(contest->lock);
		seen = contest->counter;
		if (i % (PASSES / 4) == 0)
			usleep(1000);
		contest->counter = seen + 1;
		error = error ?: contest->leave(contest->lock);
	}
	return error;
}

static int updates_lost(struct contest *contest)
{
	struct call calls[THREADS];
	int error = 0;

	for (int i = 0; i < THREADS; i++)
		start(&calls[i], count_slowly, contest);
	for (int i = 0; i < THREADS; i++)
		error |= finish(&calls[i]);
	return error ? -1 : THREADS * PASSES - contest->counter;
}

TEST(mutex_excludes)
{
	EXPECT_EQ(0, updates_lost(&(struct contest){ lock, unlock, &mutex, 0 }));
}

TEST(held_mutex_is_busy_to_try_and_destroy)
{
	ASSERT_EQ(0, lock(&mutex));
	EXPECT_EQ(EBUSY, pthread_mutex_trylock(&mutex));
	EXPECT_EQ(EBUSY, elsewhere(try_and_unlock, &mutex));
	EXPECT_EQ(EBUSY, pthread_mutex_destroy(&mutex));
	EXPECT_EQ(0, unlock(&mutex));
	EXPECT_EQ(0, elsewhere(try_and_unlock, &mutex));
	EXPECT_EQ(0, pthread_mutex_destroy(&mutex));
}

TEST(recursive_mutex_counts_its_locks)
{
	pthread_mutex_t recursive = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;

	ASSERT_EQ(0, lock(&recursive));
	ASSERT_EQ(0, pthread_mutex_trylock(&recursive));
	EXPECT_EQ(EPERM, elsewhere(unlock, &recursive));
	EXPECT_EQ(0, unlock(&recursive));
	EXPECT_EQ(EBUSY, elsewhere(try_and_unlock, &recursive));
	EXPECT_EQ(0, unlock(&recursive));
	EXPECT_EQ(EPERM, unlock(&recursive));
	EXPECT_EQ(0, elsewhere(try_and_unlock, &recursive));
}

TEST(errorcheck_mutex_refuses_relock_and_strangers)
{
	ASSERT_EQ(0, init_mutex(&mutex, PTHREAD_MUTEX_ERRORCHECK, 0));
	EXPECT_EQ(EPERM, unlock(&mutex));
	ASSERT_EQ(0, lock(&mutex));
	EXPECT_EQ(EDEADLK, lock(&mutex));
	EXPECT_EQ(EBUSY, pthread_mutex_trylock(&mutex));
	EXPECT_EQ(EPERM, elsewhere(unlock, &mutex));
	EXPECT_EQ(0, unlock(&mutex));
}

static int time_out_on_both_clocks(void *held)
{
	struct timespec real = from_now(CLOCK_REALTIME, SOON_NS), monotonic;

	if (pthread_mutex_timedlock(held, &real) != ETIMEDOUT || !has_passed(CLOCK_REALTIME, real))
		return __LINE__;
	monotonic = from_now(CLOCK_MONOTONIC, SOON_NS);
	if (pthread_mutex_clocklock(held, CLOCK_MONOTONIC, &monotonic) != ETIMEDOUT ||
	    !has_passed(CLOCK_MONOTONIC, monotonic))
		return __LINE__;
	if (pthread_mutex_timedlock(held, &long_ago) != ETIMEDOUT)
		return __LINE__;
	return pthread_mutex_timedlock(held, &bad_time) == EINVAL ? 0 : __LINE__;
}

TEST(timed_lock_fails_only_if_it_must_wait)
{
	ASSERT_EQ(0, pthread_mutex_timedlock(&mutex, &long_ago));
	EXPECT_EQ(0, elsewhere(time_out_on_both_clocks, &mutex));
	/* A normal mutex makes its own holder wait too. */
	EXPECT_EQ(0, time_out_on_both_clocks(&mutex));
}

static int lock_by_the_end_of_time(void *held)
{
	return pthread_mutex_timedlock(held, &(struct timespec){ .tv_sec = INT64_MAX });
}

TEST(far_deadline_does_not_overflow)
{
	struct call waiter;

	ASSERT_EQ(0, lock(&mutex));
	ASSERT_TRUE(start_blocked(&waiter, lock_by_the_end_of_time, &mutex));
	ASSERT_EQ(0, unlock(&mutex));
	EXPECT_EQ(0, finish(&waiter));
}

TEST(lock_outlasts_a_signal_and_is_no_cancellation_point)
{
	struct call waiter;

	ASSERT_EQ(0, lock(&mutex));
	ASSERT_TRUE(start_blocked(&waiter, lock_and_unlock, &mutex));
	pthread_cancel(waiter.thread);
	interrupt(&waiter);
	EXPECT_TRUE(blocks(&waiter));
	ASSERT_EQ(0, unlock(&mutex));
	finish(&waiter);
	EXPECT_TRUE(waiter.done);
	EXPECT_EQ(0, waiter.result);
}

TEST(locking_leaves_errno_alone)
{
	errno = EXDEV;
	lock(&mutex);
	pthread_mutex_timedlock(&mutex, &long_ago);
	unlock(&mutex);
	EXPECT_EQ(EXDEV, errno);
}

/* POSIX leaves it undefined, and programs do it all the same. */
TEST(stranger_can_unlock_a_normal_mutex)
{
	struct call waiter;

	ASSERT_EQ(0, lock(&mutex));
	ASSERT_TRUE(start_blocked(&waiter, lock_and_unlock, &mutex));
	EXPECT_EQ(0, elsewhere(unlock, &mutex));
	EXPECT_EQ(0, finish(&waiter));
	EXPECT_EQ(0, lock_and_unlock(&mutex));
}

TEST(plain_mutex_stays_locked_when_its_holder_ends)
{
	struct call waiter;

	ASSERT_EQ(0, elsewhere(lock, &mutex));
	EXPECT_EQ(0, time_out_on_both_clocks(&mutex));
	EXPECT_EQ(EBUSY, pthread_mutex_trylock(&mutex));
	ASSERT_TRUE(start_blocked(&waiter, lock_and_unlock, &mutex));
	EXPECT_EQ(0, unlock(&mutex));
	EXPECT_EQ(0, finish(&waiter));
}

TEST(robust_mutex_can_be_made_consistent)
{
	ASSERT_EQ(0, init_mutex(&mutex, PTHREAD_MUTEX_NORMAL, ROBUST));
	ASSERT_EQ(0, elsewhere(lock, &mutex));
	ASSERT_EQ(EOWNERDEAD, lock(&mutex));
	EXPECT_EQ(EPERM, elsewhere(unlock, &mutex));
	EXPECT_EQ(0, pthread_mutex_consistent(&mutex));
	EXPECT_EQ(EINVAL, pthread_mutex_consistent(&mutex));
	EXPECT_EQ(0, unlock(&mutex));
	EXPECT_EQ(0, lock_and_unlock(&mutex));
}

TEST(robust_mutex_left_inconsistent_is_lost)
{
	struct call waiter;

	ASSERT_EQ(0, init_mutex(&mutex, PTHREAD_MUTEX_RECURSIVE, ROBUST));
	ASSERT_EQ(0, elsewhere(lock, &mutex));
	ASSERT_EQ(EOWNERDEAD, lock(&mutex));
	ASSERT_TRUE(start_blocked(&waiter, lock, &mutex));
	unlock(&mutex);
	EXPECT_EQ(ENOTRECOVERABLE, finish(&waiter));
	EXPECT_EQ(ENOTRECOVERABLE, lock(&mutex));
	EXPECT_EQ(0, pthread_mutex_destroy(&mutex));
}

TEST(copy_of_a_free_mutex_is_another_mutex)
{
	pthread_mutex_t copy;

	ASSERT_EQ(0, lock_and_unlock(&mutex));
	memcpy(&copy, &mutex, sizeof(pthread_mutex_t));
	ASSERT_EQ(0, lock(&mutex));
	EXPECT_EQ(0, elsewhere(try_and_unlock, &copy));
}

static int write_lock(void *lock)
{
	return pthread_rwlock_wrlock(lock);
}

static int rw_unlock(void *lock)
{
	return pthread_rwlock_unlock(lock);
}

static int write_briefly(void *lock)
{
	return write_lock(lock) ?: rw_unlock(lock);
}

static int try_to_read(void *lock)
{
	return pthread_rwlock_tryrdlock(lock) ?: rw_unlock(lock);
}

static int try_to_write(void *lock)
{
	return pthread_rwlock_trywrlock(lock) ?: rw_unlock(lock);
}

static int read_soon(void *lock)
{
	struct timespec until = from_now(CLOCK_REALTIME, SOON_NS);

	return pthread_rwlock_timedrdlock(lock, &until);
}

TEST(writers_exclude)
{
	EXPECT_EQ(0, updates_lost(&(struct contest){ write_lock, rw_unlock, &rwlock, 0 }));
}

TEST(readers_share_and_keep_writers_out)
{
	struct timespec until = from_now(CLOCK_MONOTONIC, SOON_NS);

	ASSERT_EQ(0, pthread_rwlock_rdlock(&rwlock));
	EXPECT_EQ(0, elsewhere(try_to_read, &rwlock));
	EXPECT_EQ(EBUSY, elsewhere(try_to_write, &rwlock));
	EXPECT_EQ(EBUSY, try_to_write(&rwlock));
	EXPECT_EQ(ETIMEDOUT, pthread_rwlock_clockwrlock(&rwlock, CLOCK_MONOTONIC, &until));
	EXPECT_EQ(0, rw_unlock(&rwlock));
	EXPECT_EQ(0, elsewhere(try_to_write, &rwlock));
}

TEST(writer_keeps_all_out)
{
	ASSERT_EQ(0, write_lock(&rwlock));
	EXPECT_EQ(EBUSY, elsewhere(try_to_read, &rwlock));
	EXPECT_EQ(ETIMEDOUT, elsewhere(read_soon, &rwlock));
	EXPECT_EQ(EDEADLK, pthread_rwlock_rdlock(&rwlock));
	EXPECT_EQ(EDEADLK, write_lock(&rwlock));
}

TEST(reader_can_read_again_past_a_waiting_writer)
{
	struct call writer;

	ASSERT_EQ(0, pthread_rwlock_rdlock(&rwlock));
	ASSERT_TRUE(start_blocked(&writer, write_briefly, &rwlock));
	ASSERT_EQ(0, pthread_rwlock_rdlock(&rwlock));
	EXPECT_EQ(0, rw_unlock(&rwlock));
	interrupt(&writer);
	EXPECT_TRUE(blocks(&writer));
	EXPECT_EQ(0, rw_unlock(&rwlock));
	EXPECT_EQ(0, finish(&writer));
}

TEST(thread_can_read_many_locks_twice)
{
	pthread_rwlock_t locks[20];

	for (int i = 0; i < ARRAY_SIZE(locks); i++) {
		pthread_rwlock_init(&locks[i], NULL);
		ASSERT_EQ(0, pthread_rwlock_rdlock(&locks[i]) ?: pthread_rwlock_rdlock(&locks[i]));
	}
	for (int i = 0; i < ARRAY_SIZE(locks); i++) {
		EXPECT_EQ(0, rw_unlock(&locks[i]));
		EXPECT_EQ(EBUSY, try_to_write(&locks[i]));
		EXPECT_EQ(0, rw_unlock(&locks[i]));
		EXPECT_EQ(0, try_to_write(&locks[i]));
	}
}

TEST(lock_that_prefers_writers_holds_back_new_readers)
{
	pthread_rwlock_t fair = PTHREAD_RWLOCK_WRITER_NONRECURSIVE_INITIALIZER_NP;
	struct call writer;

	ASSERT_EQ(0, pthread_rwlock_rdlock(&fair));
	ASSERT_TRUE(start_blocked(&writer, write_briefly, &fair));
	EXPECT_EQ(EBUSY, elsewhere(try_to_read, &fair));
	EXPECT_EQ(0, rw_unlock(&fair));
	EXPECT_EQ(0, finish(&writer));
}

static int spin_lock(void *lock)
{
	return pthread_spin_lock(lock);
}

static int spin_trylock(void *lock)
{
	return pthread_spin_trylock(lock);
}

static int spin_unlock(void *lock)
{
	return pthread_spin_unlock(lock);
}

TEST(spin_lock_excludes)
{
	void *lock = (void *)&spinlock;

	ASSERT_EQ(0, pthread_spin_init(&spinlock, PTHREAD_PROCESS_PRIVATE));
	EXPECT_EQ(0, updates_lost(&(struct contest){ spin_lock, spin_unlock, lock, 0 }));
	ASSERT_EQ(0, spin_trylock(lock));
	EXPECT_EQ(EBUSY, spin_trylock(lock));
	EXPECT_EQ(EBUSY, elsewhere(spin_trylock, lock));
	EXPECT_EQ(0, spin_unlock(lock));
	EXPECT_EQ(0, pthread_spin_destroy(&spinlock));
}

TEST_HARNESS_MAIN
