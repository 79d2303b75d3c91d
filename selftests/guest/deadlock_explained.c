// SPDX-License-Identifier: GPL-2.0
/* locklab_explain_deadlock() names the cycle to the thread that was refused. */
#include <pthread.h>
#include <sys/mman.h>

#include <kselftest_harness.h>
#include <locklab.h>

#include "support/check.h"

static int left, right;

static void *cross(void *tid)
{
	pthread_setname_np(pthread_self(), "other");
	*(pid_t *)tid = gettid();
	must(or_errno(locklab_lock(right)));
	must(or_errno(locklab_lock(left)));
	return NULL;
}

static bool has_a_sleeper(int lock)
{
	struct locklab_stats stats;

	must(or_errno(locklab_stats(lock, &stats)));
	return stats.sleeps;
}

TEST(cycle_is_named_lock_by_lock)
{
	int errors = memfd_create("stderr", 0), saved = dup(STDERR_FILENO), result;
	char said[256] = "", expected[256];
	pthread_t thread;
	pid_t other;

	left = locklab_create("park", "left");
	right = locklab_create("park", "right");
	ASSERT_EQ(0, locklab_lock(left));
	ASSERT_EQ(0, pthread_create(&thread, NULL, cross, &other));
	WAIT_UNTIL(has_a_sleeper(left));
	ASSERT_EQ(-1, locklab_lock(right));

	dup2(errors, STDERR_FILENO);
	result = locklab_explain_deadlock(right);
	dup2(saved, STDERR_FILENO);
	EXPECT_EQ(EDEADLK, errno);
	EXPECT_EQ(0, result);

	snprintf(expected, sizeof(expected),
		 "Deadlock: this thread (%d) wants\n  'right', held by other (%d), which wants\n"
		 "  'left', held by this thread.\n", gettid(), other);
	ASSERT_LT(0, pread(errors, said, sizeof(said) - 1, 0));
	EXPECT_STREQ(expected, said);
}

TEST(free_lock_has_no_cycle)
{
	int lock = locklab_create("park", NULL);
	int result = locklab_explain_deadlock(lock), error = errno;

	EXPECT_EQ(-1, result);
	EXPECT_EQ(ESRCH, error);
}

TEST_HARNESS_MAIN
