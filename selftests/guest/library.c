// SPDX-License-Identifier: GPL-2.0
/* liblocklab: that each call reaches the right ioctl, and what the library adds. */
#include <errno.h>
#include <pthread.h>
#include <signal.h>

#include <kselftest_harness.h>
#include <locklab-uring.h>

#define SOON	locklab_deadline(1000000)

#define EXPECT_FAILS(error, call) do {					\
	int result_ = (call), errno_ = errno;				\
									\
	EXPECT_EQ(-1, result_);						\
	EXPECT_EQ(error, errno_);					\
} while (0)

/* A call that another thread makes. */
struct errand {
	pthread_t thread;
	int (*call)(int handle);
	int handle;
	int error;
};

static void *run_errand(void *argument)
{
	struct errand *errand = argument;

	errand->error = errand->call(errand->handle) < 0 ? errno : 0;
	return NULL;
}

static void start(struct errand *errand, int (*call)(int handle), int handle)
{
	*errand = (struct errand){ .call = call, .handle = handle };
	if (pthread_create(&errand->thread, NULL, run_errand, errand))
		abort();
}

static int finish(struct errand *errand)
{
	pthread_join(errand->thread, NULL);
	return errand->error;
}

/* The errno that another thread gets. */
static int elsewhere(int (*call)(int handle), int handle)
{
	struct errand errand;

	start(&errand, call, handle);
	return finish(&errand);
}

static void await_waiter(int handle)
{
	struct locklab_stats stats;

	while (!locklab_stats(handle, &stats) && !stats.waiters)
		usleep(1000);
}

static int lock_briefly(int lock)
{
	return locklab_lock_until(lock, SOON);
}

static int read_briefly(int rwlock)
{
	return locklab_read_lock_until(rwlock, SOON);
}

TEST(lock_has_try_and_deadline_forms)
{
	int lock = locklab_create("ticket", NULL);

	ASSERT_EQ(0, locklab_lock(lock));
	EXPECT_EQ(EBUSY, elsewhere(locklab_trylock, lock));
	EXPECT_EQ(ETIMEDOUT, elsewhere(lock_briefly, lock));
	EXPECT_EQ(EPERM, elsewhere(locklab_unlock, lock));
	EXPECT_EQ(0, locklab_unlock(lock));

	EXPECT_EQ(0, elsewhere(locklab_trylock, lock));
	EXPECT_FAILS(EOWNERDEAD, locklab_lock(lock));
	EXPECT_EQ(0, locklab_unlock(lock));
	EXPECT_EQ(0, locklab_close(lock));
	EXPECT_FAILS(EBADF, locklab_lock(lock));
}

TEST(readers_share_and_writers_do_not)
{
	int rwlock = locklab_create("rwlock", NULL);

	ASSERT_EQ(0, locklab_lock(rwlock));
	EXPECT_EQ(EBUSY, elsewhere(locklab_read_trylock, rwlock));
	EXPECT_EQ(ETIMEDOUT, elsewhere(read_briefly, rwlock));
	ASSERT_EQ(0, locklab_unlock(rwlock));

	ASSERT_EQ(0, locklab_read_lock(rwlock));
	EXPECT_EQ(EBUSY, elsewhere(locklab_trylock, rwlock));
	EXPECT_EQ(0, elsewhere(locklab_read_trylock, rwlock));
	EXPECT_EQ(0, elsewhere(read_briefly, rwlock));
}

TEST(semaphore_counts_its_permits)
{
	int semaphore = locklab_create_semaphore("semaphore", NULL, 1);
	int64_t value;

	EXPECT_EQ(0, locklab_wait(semaphore));
	EXPECT_FAILS(EAGAIN, locklab_trywait(semaphore));
	EXPECT_FAILS(ETIMEDOUT, locklab_wait_until(semaphore, SOON));
	EXPECT_EQ(0, locklab_post(semaphore));
	EXPECT_EQ(0, locklab_post_many(semaphore, 3));
	EXPECT_EQ(0, locklab_post_many(semaphore, 0));
	EXPECT_EQ(2, locklab_post_from_irq(semaphore, 2, 1000));
	ASSERT_EQ(0, locklab_value(semaphore, &value));
	EXPECT_EQ(6, value);
}

TEST(names_are_refused_rather_than_cut)
{
	const struct locklab_create shared = { .flags = LOCKLAB_CREATE_SHARED };
	char name[LOCKLAB_NAME_SIZE + 1] = {};
	int lock;

	memset(name, 'n', LOCKLAB_NAME_SIZE);
	EXPECT_FAILS(ENAMETOOLONG, locklab_create_with("spin", name, &shared));
	EXPECT_FAILS(ENODEV, locklab_create(name, NULL));
	ASSERT_LT(0, locklab_create_with("spin", name + 1, &shared));
	EXPECT_FAILS(ENAMETOOLONG, locklab_open(name));

	lock = locklab_open(name + 1);
	EXPECT_EQ(0, locklab_remove(name + 1));
	EXPECT_FAILS(EIDRM, locklab_lock(lock));
}

TEST(unlink_leaves_handles_working)
{
	const struct locklab_create shared = { .flags = LOCKLAB_CREATE_SHARED };
	int lock = locklab_create_with("spin", "library", &shared);

	EXPECT_EQ(0, locklab_unlink("library"));
	EXPECT_FAILS(ENOENT, locklab_open("library"));
	EXPECT_EQ(0, locklab_lock(lock));
}

static int cond_lock, signals;

static void count_signal(int number)
{
	__atomic_add_fetch(&signals, 1, __ATOMIC_SEQ_CST);
}

static void interrupt(const struct errand *errand)
{
	int before = __atomic_load_n(&signals, __ATOMIC_SEQ_CST);

	sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = count_signal }, NULL);
	pthread_kill(errand->thread, SIGUSR1);
	while (__atomic_load_n(&signals, __ATOMIC_SEQ_CST) == before)
		usleep(1000);
}

/* Fails with EPERM if the wait comes back without the lock. */
static int wait_on_cond(int cond)
{
	int result;

	locklab_lock(cond_lock);
	result = locklab_cond_wait(cond, cond_lock);
	return locklab_unlock(cond_lock) ?: result;
}

TEST(cond_wakes_by_signal_broadcast_or_deadline)
{
	int cond = locklab_create("cond", NULL);
	struct locklab_stats stats;
	struct errand waiters[3];

	cond_lock = locklab_create("two-phase", NULL);
	ASSERT_EQ(0, locklab_lock(cond_lock));
	EXPECT_FAILS(ETIMEDOUT, locklab_cond_wait_until(cond, cond_lock, SOON));
	ASSERT_EQ(0, locklab_unlock(cond_lock));

	for (int i = 0; i < 3; i++) {
		start(&waiters[i], wait_on_cond, cond);
		while (!locklab_stats(cond, &stats) && stats.waiters <= i)
			usleep(1000);
	}
	EXPECT_EQ(0, locklab_cond_signal(cond));
	EXPECT_EQ(0, finish(&waiters[0]));
	EXPECT_EQ(0, locklab_cond_broadcast(cond));
	EXPECT_EQ(0, finish(&waiters[1]));
	EXPECT_EQ(0, finish(&waiters[2]));
}

/* The errno of a wait that is interrupted, twice, while it cannot have its lock back. */
static int interrupted_wait(bool signalled)
{
	int cond = locklab_create("cond", NULL);
	struct errand waiter;

	cond_lock = locklab_create("two-phase", NULL);
	start(&waiter, wait_on_cond, cond);
	await_waiter(cond);
	locklab_lock(cond_lock);
	if (signalled)
		locklab_cond_signal(cond);
	interrupt(&waiter);
	await_waiter(cond_lock);
	interrupt(&waiter);
	locklab_unlock(cond_lock);
	return finish(&waiter);
}

TEST(interrupted_cond_wait_returns_holding_the_lock)
{
	EXPECT_EQ(EINTR, interrupted_wait(false));
}

TEST(interruption_does_not_lose_a_cond_signal)
{
	EXPECT_EQ(0, interrupted_wait(true));
}

static int wait_in_monitor(int monitor)
{
	return locklab_lock(monitor) ?: locklab_monitor_wait(monitor, 3) ?: locklab_unlock(monitor);
}

TEST(monitor_hands_over_on_the_condition_signalled)
{
	int monitor = locklab_create("monitor", NULL);
	struct errand waiter;

	start(&waiter, wait_in_monitor, monitor);
	await_waiter(monitor);
	ASSERT_EQ(0, locklab_lock(monitor));
	EXPECT_FAILS(ETIMEDOUT, locklab_monitor_wait_until(monitor, 0, SOON));
	EXPECT_EQ(0, locklab_monitor_signal(monitor, 3));
	EXPECT_EQ(0, finish(&waiter));
	EXPECT_EQ(0, locklab_unlock(monitor));
}

TEST(barrier_tells_the_last_to_arrive)
{
	int barrier = locklab_create_with("barrier", NULL, &(struct locklab_create){ .parties = 2 });
	struct errand other;

	EXPECT_FAILS(EAGAIN, locklab_tryarrive(barrier));
	EXPECT_FAILS(ETIMEDOUT, locklab_arrive_until(barrier, SOON));
	start(&other, locklab_arrive, barrier);
	await_waiter(barrier);
	EXPECT_EQ(1, locklab_arrive(barrier));
	EXPECT_EQ(0, finish(&other));
}

TEST(event_counter_is_awaited)
{
	int counter = locklab_create("event-counter", NULL);

	EXPECT_EQ(0, locklab_advance(counter));
	EXPECT_EQ(0, locklab_await(counter, 1));
	EXPECT_FAILS(EAGAIN, locklab_tryawait(counter, 2));
	EXPECT_FAILS(ETIMEDOUT, locklab_await_until(counter, 2, SOON));
}

TEST(mailbox_carries_a_message)
{
	int mailbox = locklab_create("mailbox", NULL);
	char room[256];

	EXPECT_FAILS(EAGAIN, locklab_tryreceive(mailbox, room, sizeof(room)));
	EXPECT_FAILS(ETIMEDOUT, locklab_receive_until(mailbox, room, sizeof(room), SOON));
	EXPECT_FAILS(EMSGSIZE, locklab_send(mailbox, room, SIZE_MAX / 2 + 2));
	EXPECT_EQ(0, locklab_send(mailbox, "hello", 6));
	EXPECT_FAILS(EAGAIN, locklab_trysend(mailbox, "x", 1));
	EXPECT_FAILS(ETIMEDOUT, locklab_send_until(mailbox, "x", 1, SOON));
	ASSERT_EQ(6, locklab_receive(mailbox, room, sizeof(room)));
	EXPECT_STREQ("hello", room);
}

TEST(run_shows_in_every_query)
{
	int lock = locklab_create("mcs", "queried");
	struct locklab_run run = { .iterations = 25 };
	struct locklab_thread threads[2];
	struct locklab_object object;
	struct locklab_stats stats;

	ASSERT_EQ(0, locklab_run(lock, &run));
	EXPECT_EQ(25, run.passes);
	ASSERT_EQ(0, locklab_stats(lock, &stats));
	EXPECT_EQ(25, stats.acquisitions);
	ASSERT_EQ(1, locklab_list(stats.object.id, &object, 1));
	EXPECT_STREQ("queried", object.name);
	ASSERT_EQ(1, locklab_threads(object.id, 0, threads, 2));
	EXPECT_EQ(gettid(), threads[0].tid);

	EXPECT_EQ(0, locklab_reset(lock));
	ASSERT_EQ(0, locklab_stats_by_id(object.id, &stats));
	EXPECT_EQ(0, stats.acquisitions);
}

TEST(program_built_with_shorter_structs_is_not_overrun)
{
	const struct locklab_create options = { .value = 3, .reserved = ~0U };
	int semaphore = locklab_create_sized("semaphore", NULL, &options,
					     offsetof(struct locklab_create, reserved));
	struct locklab_stats stats = { .contended = 77 };

	ASSERT_EQ(0, locklab_wait(semaphore));
	ASSERT_EQ(1, locklab_query_sized(LOCKLAB_IOC_STATS, semaphore, 0, 0, &stats,
					 offsetof(struct locklab_stats, contended), 1));
	EXPECT_EQ(1, stats.acquisitions);
	EXPECT_EQ(77, stats.contended);
}

static struct io_uring ring;

#define PREP(helper, ...)	locklab_prep_##helper(io_uring_get_sqe(&ring), __VA_ARGS__)

static int next_result(void)
{
	struct io_uring_cqe *cqe;
	int result;

	io_uring_submit(&ring);
	while (io_uring_wait_cqe(&ring, &cqe))
		;
	result = cqe->res;
	io_uring_cqe_seen(&ring, cqe);
	return result;
}

TEST(each_uring_helper_prepares_its_operation)
{
	int rwlock = locklab_create("rwlock", NULL);
	int semaphore = locklab_create_semaphore("semaphore", NULL, 0);
	struct locklab_thread row;
	struct locklab_stats stats;

	ASSERT_EQ(0, io_uring_queue_init(4, &ring, 0));
	PREP(read_lock, rwlock);
	EXPECT_EQ(0, next_result());
	ASSERT_EQ(0, locklab_stats(rwlock, &stats));
	ASSERT_EQ(1, locklab_threads(stats.object.id, 0, &row, 1));
	EXPECT_EQ(LOCKLAB_THREAD_READING, row.state);
	PREP(lock_until, rwlock, SOON, 0);
	EXPECT_EQ(-ETIMEDOUT, next_result());
	PREP(unlock, rwlock);
	EXPECT_EQ(0, next_result());

	PREP(post, semaphore);
	EXPECT_EQ(1, next_result());
	PREP(wait, semaphore);
	EXPECT_EQ(0, next_result());
	PREP(wait_until, semaphore, SOON, 0);
	EXPECT_EQ(-ETIMEDOUT, next_result());

	/* In either order: the cancel's 0, and the end of the wait. */
	PREP(wait_until, semaphore, 0, 7);
	PREP(cancel, semaphore, 7);
	EXPECT_EQ(-ECANCELED, next_result() + next_result());
	PREP(lock, LOCKLAB_MAX_HANDLE + 1 + rwlock);
	EXPECT_EQ(-EBADF, next_result());
}

TEST(each_errno_of_the_abi_has_its_own_sentence)
{
	static const int errors[] = {
		ENOTTY, EFAULT, EINVAL, E2BIG, ENODEV, EBADF, ENOENT, EEXIST, EACCES, ENAMETOOLONG,
		EILSEQ, EOPNOTSUPP, ENOLCK, EBUSY, EAGAIN, ETIMEDOUT, EINTR, EIDRM, EOWNERDEAD,
		EPERM, EDEADLK, EOVERFLOW, EMSGSIZE, EALREADY, ECANCELED, ENOTRECOVERABLE, EDQUOT,
		EUSERS, ERANGE, ENOSPC, ENOMEM, EMFILE, ESTALE,
	};

	ASSERT_LE(0, locklab_fd());
	for (size_t i = 0; i < ARRAY_SIZE(errors); i++)
		EXPECT_STRNE(strerror(errors[i]), locklab_strerror(errors[i]));
}

TEST_HARNESS_MAIN
