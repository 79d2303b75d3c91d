// SPDX-License-Identifier: GPL-2.0
/* The kernel's statistics say what the student's calls did, so nothing needs a race. */
#include <pthread.h>
#include <unistd.h>

#include "counter.h"
#include "test.h"

static int lock;
static long counter = 41;
static unsigned long long acquisitions_at_load;

long load_counter(void)
{
	require(stats_of(lock).holders, "add_one() loads the counter without holding the lock.");
	acquisitions_at_load = stats_of(lock).acquisitions;
	return counter;
}

void store_counter(long value)
{
	require(stats_of(lock).holders, "add_one() stores the counter without holding the lock.");
	require(stats_of(lock).acquisitions == acquisitions_at_load,
		"add_one() lets go of the lock between its load and its store.");
	counter = value;
}

static void creates(void)
{
	int made = STUDENT(make_lock)(locklab_fd(), "mcs", "first");
	struct locklab_object object = stats_of(made).object;

	require(!strcmp(object.kind, "mcs"), "Asked for mcs, it made a %s.", object.kind);
	require(!strcmp(object.name, "first"), "Asked for the name 'first', it gave '%s'.", object.name);
	require(STUDENT(make_lock)(locklab_fd(), "no-such-kind", "") == -1,
		"For an unknown kind it should return -1.");
}

static void *take_and_give_back(void *failed)
{
	*(int *)failed = STUDENT(take)(locklab_fd(), lock) || STUDENT(give_back)(locklab_fd(), lock);
	return NULL;
}

static void *pass_through(void *failed)
{
	*(int *)failed = locklab_lock(lock) || locklab_unlock(lock);
	return NULL;
}

/* Holds the lock until another thread, which runs @function, has come to wait for it. */
static void make_wait(void *(*function)(void *))
{
	pthread_t other;
	int failed = 1;

	locklab_lock(lock);
	pthread_create(&other, NULL, function, &failed);
	while (!stats_of(lock).waiters) {
		require(pthread_tryjoin_np(other, NULL), "take() does not wait for a lock that is held.");
		usleep(1000);
	}
	locklab_unlock(lock);
	pthread_join(other, NULL);
	require(!failed, "After a wait, take() or give_back() did not return 0.");
}

static void locks(void)
{
	require(!STUDENT(take)(locklab_fd(), lock), "take() did not return 0 for a free lock.");
	require(stats_of(lock).holders, "After take(), nobody holds the lock.");
	require(!STUDENT(give_back)(locklab_fd(), lock), "give_back() did not return 0.");
	require(!stats_of(lock).holders, "After give_back(), the lock is still held.");
	require(STUDENT(give_back)(locklab_fd(), lock) == -1,
		"For a lock that is not held, give_back() should return -1.");
	make_wait(take_and_give_back);
}

static void counts(void)
{
	STUDENT(add_one)(locklab_fd(), lock);
	require(counter == 42, "add_one() took the counter from 41 to %ld.", counter);
	require(!stats_of(lock).holders, "add_one() returns with the lock held.");
}

static void reads_statistics(void)
{
	for (long long waits = 0; waits < 3; waits++) {
		long long said = STUDENT(contended)(locklab_fd(), lock);

		require(said == waits, "After %lld waits, contended() says %lld.", waits, said);
		make_wait(pass_through);
	}
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		{ "creates", creates }, { "locks", locks }, { "counts", counts },
		{ "reads-statistics", reads_statistics }, {},
	};

	lock = locklab_create("park", "counter");
	return run_test(tests, argv[1]);
}
