// SPDX-License-Identifier: GPL-2.0
/*
 * Each limit, at the limit and one past it. Slots are in slots.c.
 *
 * usage: limits [--crowd 1] [HARNESS_OPTION]...
 */
#include "support/harness.h"

static bool crowd_wanted;

/* Puts the module's parameters back, even after a crash. */
FIXTURE(limit) {
	struct locklab_info is;
};

FIXTURE_SETUP(limit)
{
	self->is = info();
}

FIXTURE_TEARDOWN_PARENT(limit)
{
	set_parameter("max_objects", self->is.max_objects);
	set_parameter("max_atomic_ns", self->is.max_atomic_ns);
	set_parameter("max_irq_rate_hz", self->is.max_irq_rate_hz);
}

TEST_F(limit, objects_for_each_user)
{
	int last;

	ASSERT_EQ(0, set_parameter("max_objects", 10));
	EXPECT_EQ(10, info().max_objects);
	ASSERT_EQ(0, seteuid(ALICE));
	for (int i = 0; i < 10; i++)
		last = create("spin");
	EXPECT_EQ(-EDQUOT, call(CREATE("spin")));
	EXPECT_EQ(-EDQUOT, call(CREATE_SHARED("spin", own_name())));
	EXPECT_EQ(-ENOENT, call(OPEN(own_name())));
	ASSERT_EQ(0, call(CLOSE(last)));
	EXPECT_LT(0, call(CREATE("spin")));

	ASSERT_EQ(0, seteuid(0) || seteuid(BOB));
	EXPECT_LT(0, call(CREATE("spin")));
}

TEST_F(limit, a_removed_object_counts_until_its_handle_is_closed)
{
	int handle;

	ASSERT_EQ(0, set_parameter("max_objects", 1));
	ASSERT_EQ(0, seteuid(ALICE));
	handle = must(call(CREATE_SHARED("spin", own_name())));
	ASSERT_EQ(0, call(REMOVE(own_name())));
	EXPECT_EQ(-EDQUOT, call(CREATE("spin")));
	ASSERT_EQ(0, call(CLOSE(handle)));
	EXPECT_LT(0, call(CREATE("spin")));
}

TEST_F(limit, name_length)
{
	char name[LOCKLAB_NAME_SIZE + 1] = {};

	memset(name, 'n', self->is.max_name);
	EXPECT_LT(0, call(CREATE_SHARED("spin", name)));
	name[self->is.max_name] = 'n';
	EXPECT_EQ(-ENAMETOOLONG, call(CREATE_SHARED("spin", name)));
	EXPECT_EQ(-ENAMETOOLONG, call(OPEN(name)));
	EXPECT_EQ(-ENAMETOOLONG, call(REMOVE(name)));
	name[self->is.max_name] = '\0';
	EXPECT_EQ(0, call(REMOVE(name)));
}

TEST_F(limit, threads_in_a_run)
{
	struct op run = RUN(create("spin"), .threads = self->is.max_run_threads, .iterations = 1,
			    .deadline_ns = 1);

	EXPECT_EQ(-ETIMEDOUT, call(run));
	run.run.threads++;
	EXPECT_EQ(-EUSERS, call(run));
}

struct crowd {
	int sem;
	sem_t arrived;
};

static void *join_and_stay(void *argument)
{
	struct crowd *crowd = argument;

	value_of(crowd->sem);
	sem_post(&crowd->arrived);
	pause();
	return NULL;
}

TEST_F(limit, threads_on_one_object)
{
	struct crowd crowd = { .sem = create("semaphore", .level = LOCKLAB_LEVEL_OFF) };
	struct actor *last = new_thread();

	if (!crowd_wanted)
		SKIP(return, "starts 4,096 threads: ask for it with --crowd 1");
	sem_init(&crowd.arrived, false, 0);
	for (int i = 1; i < self->is.max_object_threads; i++)
		start_thread(join_and_stay, &crowd);
	for (int i = 1; i < self->is.max_object_threads; i++)
		sem_wait(&crowd.arrived);
	block(last, WAIT(crowd.sem));
	EXPECT_EQ(-EUSERS, call(WAIT(crowd.sem)));

	/* One thread too many may still make any call that need not wait. */
	EXPECT_EQ(-1, value_of(crowd.sem));
	EXPECT_EQ(1, call(POST(crowd.sem)));
	EXPECT_EQ(0, finish(last));
	EXPECT_EQ(2, call(POST(crowd.sem, .count = 2, .irq_rate_hz = 1000)));
	EXPECT_EQ(0, call(WAIT(crowd.sem)));
	EXPECT_EQ(0, call(try(WAIT(crowd.sem))));
	EXPECT_EQ(-EAGAIN, call(try(WAIT(crowd.sem))));
	EXPECT_EQ(self->is.max_object_threads, stats(crowd.sem).threads);

	exit_thread(last);
	EXPECT_EQ(-ETIMEDOUT, call(overdue(WAIT(crowd.sem))));
}

TEST_F(limit, parties_of_a_barrier)
{
	EXPECT_LT(0, call(CREATE("barrier", .parties = self->is.max_object_threads)));
	EXPECT_EQ(-EUSERS, call(CREATE("barrier", .parties = self->is.max_object_threads + 1)));
}

TEST_F(limit, hold_with_interrupts_or_preemption_off)
{
	struct op runs[] = {
		RUN(create("spin", .context = LOCKLAB_CONTEXT_PREEMPT), .iterations = 1),
		RUN(create("spin", .context = LOCKLAB_CONTEXT_IRQ), .iterations = 1),
		RUN(create("irq"), .iterations = 1),
		RUN(create("kernel-spinlock"), .iterations = 1),
		RUN(create("spin"), .iterations = 1, .irq_rate_hz = 100),
	};

	for (int i = 0; i < ARRAY_SIZE(runs); i++) {
		runs[i].run.hold_ns = self->is.max_atomic_ns;
		EXPECT_EQ(0, call(runs[i]));
		runs[i].run.hold_ns++;
		EXPECT_EQ(-ERANGE, call(runs[i]));
		runs[i].run.hold_ns = 1ULL << 32;
		EXPECT_EQ(-ERANGE, call(runs[i]));
	}
	ASSERT_EQ(0, set_parameter("max_atomic_ns", 1000));
	runs[0].run.hold_ns = 1001;
	EXPECT_EQ(-ERANGE, call(runs[0]));
}

TEST_F(limit, interrupt_rate_for_the_whole_machine)
{
	int lock = create("spin", .context = LOCKLAB_CONTEXT_IRQ), sem = create("semaphore");
	unsigned int most = self->is.max_irq_rate_hz;
	struct actor *poster = new_process();

	EXPECT_EQ(-ENOSPC, call(POST(sem, .irq_rate_hz = most + 1)));
	begin(poster, POST(sem, .count = INT32_MAX, .irq_rate_hz = 100));
	WAIT_UNTIL(value_of(sem));
	EXPECT_EQ(0, call(RUN(lock, .iterations = 1, .irq_rate_hz = most - 100)));
	EXPECT_EQ(-ENOSPC, call(RUN(lock, .iterations = 1, .irq_rate_hz = most - 99)));
	EXPECT_EQ(-ENOSPC, call(RUN(lock, .iterations = 1, .irq_rate_hz = UINT32_MAX)));
	kill_process(poster);
	EXPECT_EQ(0, call(RUN(lock, .iterations = 1, .irq_rate_hz = most)));
}

TEST_F(limit, range_of_each_parameter)
{
	EXPECT_GT(0, set_parameter("max_atomic_ns", USEC - 1));
	EXPECT_EQ(0, set_parameter("max_atomic_ns", USEC));
	EXPECT_EQ(0, set_parameter("max_atomic_ns", 10 * MSEC));
	EXPECT_GT(0, set_parameter("max_atomic_ns", 10 * MSEC + 1));
	EXPECT_EQ(10 * MSEC, info().max_atomic_ns);
	EXPECT_EQ(0, set_parameter("max_irq_rate_hz", 100000));
	EXPECT_GT(0, set_parameter("max_irq_rate_hz", 100001));
	EXPECT_EQ(100000, info().max_irq_rate_hz);
}

TEST_F(limit, finished_objects_remembered)
{
	uint64_t oldest = id_mark();
	struct locklab_stats final;

	for (int i = 1; i < self->is.max_finished; i++)
		must(call(CLOSE(create("spin"))));
	EXPECT_EQ(1, stats_by_id(oldest, &final));
	must(call(CLOSE(create("spin"))));
	EXPECT_EQ(-ENOENT, stats_by_id(oldest, &final));
}

TEST_F(limit, value_of_a_semaphore)
{
	int sem = create("semaphore", .value = self->is.max_value - 1);

	EXPECT_EQ(1, call(POST(sem)));
	EXPECT_EQ(-EOVERFLOW, call(POST(sem)));
	EXPECT_EQ(self->is.max_value, value_of(sem));
	EXPECT_EQ(-EOVERFLOW, call(CREATE("semaphore", .value = self->is.max_value + 1)));
	EXPECT_EQ(-EOVERFLOW, call(CREATE("semaphore", .max_value = self->is.max_value + 1)));
}

TEST_F(limit, conditions_of_a_monitor)
{
	unsigned int count = self->is.max_conditions;
	int monitor = create("monitor");

	ASSERT_EQ(0, call(LOCK(monitor)));
	EXPECT_EQ(-ETIMEDOUT, call(overdue(COND_WAIT(monitor, .condition = count - 1))));
	EXPECT_EQ(-EINVAL, call(overdue(COND_WAIT(monitor, .condition = count))));
	EXPECT_EQ(0, call(COND_SIGNAL(monitor, .condition = count - 1)));
	EXPECT_EQ(-EINVAL, call(COND_SIGNAL(monitor, .condition = count)));
}

TEST_F(limit, size_of_a_mailbox_and_its_messages)
{
	unsigned int capacity = self->is.max_capacity, size = self->is.max_message_size;
	int box = create("mailbox", .capacity = capacity, .message_size = size);
	char *message = calloc(1, size + 1);

	EXPECT_EQ(-EMSGSIZE, call(SEND(box, message, size + 1)));
	for (int i = 0; i < capacity; i++)
		ASSERT_EQ(0, call(try(SEND(box, message, size))));
	EXPECT_EQ(-EAGAIN, call(try(SEND(box, message, size))));
	EXPECT_EQ(-EMSGSIZE, call(CREATE("mailbox", .capacity = capacity + 1)));
	EXPECT_EQ(-EMSGSIZE, call(CREATE("mailbox", .message_size = size + 1)));
}

int main(int argc, char **argv)
{
	crowd_wanted = take_long_option(&argc, argv, "--crowd", 0);
	return test_harness_run(argc, argv);
}
