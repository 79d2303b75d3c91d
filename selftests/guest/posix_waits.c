// SPDX-License-Identifier: GPL-2.0
/* Conditions, barriers and semaphores. */
#include <limits.h>

#include "posix.h"

#define THREADS	3
#define ROUNDS	50

static pthread_mutex_t mutex = PTHREAD_ERRORCHECK_MUTEX_INITIALIZER_NP;
static pthread_cond_t cond = PTHREAD_COND_INITIALIZER;
static pthread_barrier_t barrier;
static sem_t semaphore;
static int tokens, unlocked_in_handler = -1;

static void unlock_in_handler(void *held)
{
	unlocked_in_handler = unlock(held);
}

static int take_token(void *condition)
{
	int error;

	pthread_cleanup_push(unlock_in_handler, &mutex);
	error = lock(&mutex);
	while (!error && !tokens)
		error = pthread_cond_wait(condition, &mutex);
	tokens--;
	pthread_cleanup_pop(false);
	return error ?: unlock(&mutex);
}

static int give_token(void)
{
	lock(&mutex);
	tokens++;
	return pthread_cond_signal(&cond) ?: unlock(&mutex);
}

static int take_tokens(void *condition)
{
	int error = 0;

	for (int i = 0; !error && i < ROUNDS; i++)
		error = take_token(condition);
	return error;
}

TEST(no_signal_is_lost)
{
	struct call takers[THREADS];

	for (int i = 0; i < THREADS; i++)
		ASSERT_TRUE(start_blocked(&takers[i], take_tokens, &cond));
	for (int i = 0; i < THREADS * ROUNDS; i++)
		ASSERT_EQ(0, give_token());
	for (int i = 0; i < THREADS; i++)
		EXPECT_EQ(0, finish(&takers[i]));
}

TEST(condition_can_be_unmapped_right_after_a_broadcast)
{
	pthread_cond_t *brief = mmap(NULL, sizeof(pthread_cond_t), PROT_READ | PROT_WRITE,
				     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	struct call takers[THREADS];

	ASSERT_EQ(0, pthread_cond_init(brief, NULL));
	for (int i = 0; i < THREADS; i++)
		ASSERT_TRUE(start_blocked(&takers[i], take_token, brief));
	lock(&mutex);
	tokens = THREADS;
	EXPECT_EQ(0, pthread_cond_broadcast(brief));
	EXPECT_EQ(0, pthread_cond_destroy(brief));
	munmap(brief, sizeof(pthread_cond_t));
	unlock(&mutex);
	for (int i = 0; i < THREADS; i++)
		EXPECT_EQ(0, finish(&takers[i]));
}

TEST(timed_wait_follows_the_clock_attribute_and_relocks)
{
	const clockid_t clocks[] = { CLOCK_REALTIME, CLOCK_MONOTONIC };

	for (int i = 0; i < ARRAY_SIZE(clocks); i++) {
		struct timespec until = from_now(clocks[i], SOON_NS);
		pthread_condattr_t attributes;

		pthread_condattr_init(&attributes);
		pthread_condattr_setclock(&attributes, clocks[i]);
		ASSERT_EQ(0, pthread_cond_init(&cond, &attributes));
		lock(&mutex);
		EXPECT_EQ(ETIMEDOUT, pthread_cond_timedwait(&cond, &mutex, &until));
		EXPECT_TRUE(has_passed(clocks[i], until));

		until = from_now(clocks[!i], SOON_NS);
		EXPECT_EQ(ETIMEDOUT, pthread_cond_clockwait(&cond, &mutex, clocks[!i], &until));
		EXPECT_TRUE(has_passed(clocks[!i], until));
		EXPECT_EQ(0, unlock(&mutex));
		EXPECT_EQ(0, pthread_cond_destroy(&cond));
	}
}

TEST(wait_refuses_a_bad_time_or_a_mutex_not_held)
{
	EXPECT_EQ(EPERM, pthread_cond_wait(&cond, &mutex));
	lock(&mutex);
	EXPECT_EQ(EINVAL, pthread_cond_timedwait(&cond, &mutex, &bad_time));
	EXPECT_EQ(EINVAL, pthread_cond_clockwait(&cond, &mutex, CLOCK_BOOTTIME, &long_ago));
	EXPECT_EQ(0, unlock(&mutex));
}

TEST(wait_never_fails_with_eintr)
{
	struct call taker;

	ASSERT_TRUE(start_blocked(&taker, take_token, &cond));
	interrupt(&taker);
	ASSERT_TRUE(blocks(&taker));

	/* Nor while it waits to have the mutex back. */
	lock(&mutex);
	tokens++;
	pthread_cond_signal(&cond);
	ASSERT_TRUE(blocks(&taker));
	interrupt(&taker);
	unlock(&mutex);
	EXPECT_EQ(0, finish(&taker));
}

TEST(cancelled_wait_holds_the_mutex_and_eats_no_signal)
{
	struct call doomed, taker;

	ASSERT_TRUE(start_blocked(&doomed, take_token, &cond));
	ASSERT_TRUE(start_blocked(&taker, take_token, &cond));
	pthread_cancel(doomed.thread);
	EXPECT_EQ(0, give_token());

	/* The signal may have come first, and then the token was rightly taken. */
	finish(&doomed);
	EXPECT_EQ(0, doomed.done ? give_token() : unlocked_in_handler);
	EXPECT_EQ(0, finish(&taker));
}

TEST(wait_is_a_cancellation_point)
{
	struct call doomed;

	ASSERT_TRUE(start_blocked(&doomed, take_token, &cond));
	pthread_cancel(doomed.thread);
	EXPECT_EQ(ECANCELED, finish(&doomed));
	EXPECT_EQ(0, unlocked_in_handler);
}

TEST(wait_works_with_a_priority_inheriting_mutex)
{
	struct call taker;

	ASSERT_EQ(0, init_mutex(&mutex, PTHREAD_MUTEX_ERRORCHECK, INHERITING));
	ASSERT_TRUE(start_blocked(&taker, take_token, &cond));
	EXPECT_EQ(0, give_token());
	EXPECT_EQ(0, finish(&taker));
}

static int signal_and_end(void *condition)
{
	return lock(&mutex) ?: pthread_cond_signal(condition);
}

TEST(wait_tells_of_a_dead_holder)
{
	struct call dying;

	ASSERT_EQ(0, init_mutex(&mutex, PTHREAD_MUTEX_NORMAL, ROBUST));
	lock(&mutex);
	start(&dying, signal_and_end, &cond);
	EXPECT_EQ(EOWNERDEAD, pthread_cond_wait(&cond, &mutex));
	EXPECT_EQ(0, finish(&dying));
}

static atomic_int arrivals, serial_threads;

static int go_rounds(void *meeting)
{
	for (int round = 1; round <= ROUNDS; round++) {
		int result;

		arrivals++;
		result = pthread_barrier_wait(meeting);
		if (result == PTHREAD_BARRIER_SERIAL_THREAD)
			serial_threads++;
		else if (result)
			return result;
		if (arrivals < round * THREADS)
			return -1;
	}
	return 0;
}

TEST(barrier_holds_all_and_picks_one_each_round)
{
	struct call parties[THREADS - 1];

	EXPECT_EQ(EINVAL, pthread_barrier_init(&barrier, NULL, 0));
	ASSERT_EQ(0, pthread_barrier_init(&barrier, NULL, THREADS));
	for (int i = 0; i < THREADS - 1; i++)
		ASSERT_TRUE(start_blocked(&parties[i], go_rounds, &barrier));
	interrupt(&parties[0]);
	EXPECT_EQ(0, go_rounds(&barrier));
	EXPECT_EQ(0, pthread_barrier_destroy(&barrier));
	for (int i = 0; i < THREADS - 1; i++)
		EXPECT_EQ(0, finish(&parties[i]));
	EXPECT_EQ(ROUNDS, serial_threads);
}

static int arrive(void *meeting)
{
	int result = pthread_barrier_wait(meeting);

	return result == PTHREAD_BARRIER_SERIAL_THREAD ? 0 : result;
}

static void linger(int number)
{
	signals_handled++;
	take_permit(&semaphore);
}

/* POSIX leaves it open, but glibc does so and the Open POSIX Test Suite expects it. */
TEST(party_in_a_signal_handler_has_still_arrived)
{
	struct call away, present;

	sem_init(&semaphore, 0, 0);
	signal(SIGUSR2, linger);
	ASSERT_EQ(0, pthread_barrier_init(&barrier, NULL, 3));
	ASSERT_TRUE(start_blocked(&away, arrive, &barrier));
	ASSERT_TRUE(start_blocked(&present, arrive, &barrier));
	pthread_kill(away.thread, SIGUSR2);
	AWAIT(signals_handled);
	EXPECT_EQ(0, arrive(&barrier));
	EXPECT_EQ(0, finish(&present));
	sem_post(&semaphore);
	EXPECT_EQ(0, finish(&away));
}

static int error_of(int result)
{
	return result ? errno : 0;
}

TEST(semaphore_counts)
{
	ASSERT_EQ(0, sem_init(&semaphore, 0, 1));
	EXPECT_EQ(0, sem_post(&semaphore));
	EXPECT_EQ(2, value_of(&semaphore));
	EXPECT_EQ(0, sem_trywait(&semaphore));
	EXPECT_EQ(0, sem_timedwait(&semaphore, &long_ago));
	EXPECT_EQ(EAGAIN, error_of(sem_trywait(&semaphore)));
	EXPECT_EQ(0, value_of(&semaphore));
	EXPECT_EQ(0, sem_destroy(&semaphore));
}

TEST(semaphore_stops_at_its_maximum)
{
	EXPECT_EQ(EINVAL, error_of(sem_init(&semaphore, 0, SEM_VALUE_MAX + 1U)));
	ASSERT_EQ(0, sem_init(&semaphore, 0, SEM_VALUE_MAX));
	EXPECT_EQ(EOVERFLOW, error_of(sem_post(&semaphore)));
	EXPECT_EQ(SEM_VALUE_MAX, value_of(&semaphore));
}

TEST(semaphore_wait_times_out)
{
	struct timespec until = from_now(CLOCK_REALTIME, SOON_NS);

	ASSERT_EQ(0, sem_init(&semaphore, 0, 0));
	EXPECT_EQ(ETIMEDOUT, error_of(sem_timedwait(&semaphore, &until)));
	EXPECT_TRUE(has_passed(CLOCK_REALTIME, until));
	EXPECT_EQ(ETIMEDOUT, error_of(sem_clockwait(&semaphore, CLOCK_MONOTONIC, &long_ago)));
	EXPECT_EQ(EINVAL, error_of(sem_timedwait(&semaphore, &bad_time)));
}

TEST(semaphore_wait_fails_with_eintr)
{
	struct call waiter;

	ASSERT_EQ(0, sem_init(&semaphore, 0, 0));
	ASSERT_TRUE(start_blocked(&waiter, take_permit, &semaphore));
	interrupt(&waiter);
	EXPECT_EQ(EINTR, finish(&waiter));
}

TEST(cancelled_semaphore_wait_neither_takes_nor_makes_a_permit)
{
	ASSERT_EQ(0, sem_init(&semaphore, 0, 0));
	for (int posts = 0; posts <= 1; posts++) {
		struct call doomed;

		ASSERT_TRUE(start_blocked(&doomed, take_permit, &semaphore));
		pthread_cancel(doomed.thread);
		if (posts)
			sem_post(&semaphore);
		finish(&doomed);
		EXPECT_EQ(posts - doomed.done, !sem_trywait(&semaphore));
		EXPECT_EQ(EAGAIN, error_of(sem_trywait(&semaphore)));
	}
}

static sem_t fresh[ROUNDS];
static atomic_int handled;

static void post_from_handler(int number)
{
	sem_post(&fresh[handled]);
	handled++;
}

/* Always in the middle of some call, when the handler makes a semaphore's first. */
static int churn(void *unused)
{
	while (handled < ROUNDS) {
		sem_init(&semaphore, 0, 0);
		sem_post(&semaphore);
		sem_destroy(&semaphore);
	}
	return 0;
}

TEST(post_is_safe_in_a_signal_handler)
{
	struct call busy;

	for (int i = 0; i < ROUNDS; i++)
		sem_init(&fresh[i], 0, 0);
	signal(SIGUSR2, post_from_handler);
	start(&busy, churn, NULL);
	for (int i = 0; i < ROUNDS; i++) {
		pthread_kill(busy.thread, SIGUSR2);
		AWAIT(handled > i);
		EXPECT_EQ(0, sem_trywait(&fresh[i]));
	}
	finish(&busy);
}

TEST(named_semaphore_outlives_close_and_unlink)
{
	sem_t *named, *other;
	char name[32];

	snprintf(name, sizeof(name), "/posix-%d", getpid());
	EXPECT_EQ(SEM_FAILED, sem_open(name, 0));
	named = sem_open(name, O_CREAT | O_EXCL, 0600, 1);
	ASSERT_NE(SEM_FAILED, named);
	EXPECT_EQ(SEM_FAILED, sem_open(name, O_CREAT | O_EXCL, 0600, 1));
	EXPECT_EQ(0, sem_post(named) ?: sem_close(named));

	named = sem_open(name, O_CREAT, 0600, 9);
	EXPECT_EQ(0, sem_unlink(name));
	other = sem_open(name, O_CREAT, 0600, 0);
	EXPECT_EQ(0, sem_unlink(name));
	EXPECT_EQ(EAGAIN, error_of(sem_trywait(other)));
	EXPECT_EQ(0, sem_wait(named));
	EXPECT_EQ(1, value_of(named));
}

TEST_HARNESS_MAIN
