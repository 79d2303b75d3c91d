// SPDX-License-Identifier: GPL-2.0
/*
 * Fail each allocation and each copy of a call in turn, through the kernel's
 * fail-nth. The call must give its error and leave no trace, or else work.
 */
#include <fcntl.h>

#include "support/harness.h"

#define FAIL_NTH	"/proc/thread-self/fail-nth"
#define INJECTION	"/sys/kernel/debug/"

static int fail_nth;
static unsigned int injected;

static void arm(unsigned int nth)
{
	char text[16];

	if (!fail_nth)
		fail_nth = must(or_errno(open(FAIL_NTH, O_RDWR)));
	must(or_errno(write(fail_nth, text, sprintf(text, "%u", nth))));
}

/* Was the fault spent? If not, this read or write may spend it. */
static bool disarm(void)
{
	char left[16];
	bool spent = pread(fail_nth, left, sizeof(left), 0) > 0 && left[0] == '0';

	while (write(fail_nth, "0", 1) < 0)
		;
	injected += spent;
	return spent;
}

/* False once @nth is past the call's last allocation or copy. */
static bool call_with_fault(struct op op, unsigned int nth, int *result)
{
	arm(nth);
	*result = call(op);
	return disarm();
}

static bool is_fault(int result)
{
	return result == -ENOMEM || result == -EFAULT;
}

TEST(opening_the_device)
{
	bool spent = true;

	for (unsigned int nth = 1; spent; nth++) {
		int fd;

		arm(nth);
		fd = or_errno(open(LOCKLAB_DEVICE, O_RDWR));
		spent = disarm();
		ASSERT_TRUE(fd >= 0 || (spent && is_fault(fd)));
		close(fd);
	}
	EXPECT_LT(1, injected);
}

TEST(creating)
{
	uint64_t mark = id_mark();
	bool spent = true;
	int result;

	/* Bob could not open the file. */
	arm(0);
	/* A fresh file and a user with no objects, so that their first allocations fail too. */
	for (unsigned int nth = 1; spent; nth++) {
		close_device();
		device();
		ASSERT_EQ(0, seteuid(BOB));
		spent = call_with_fault(CREATE_SHARED("mailbox", own_name(), .capacity = 1024),
					nth, &result);
		ASSERT_TRUE(result > 0 || (spent && is_fault(result)));
		ASSERT_EQ(result > 0, visit_live_objects(mark, NULL));
		ASSERT_EQ(result > 0 ? 0 : -ENOENT, call(REMOVE(own_name())));
		ASSERT_EQ(0, seteuid(0));
	}
	EXPECT_LT(3, injected);
}

TEST(opening_by_name_and_removing)
{
	uint64_t mark = id_mark();
	bool spent = true;
	int opened, removed;

	for (unsigned int nth = 1; spent; nth++) {
		must(call(CREATE_SHARED("spin", own_name())));
		close_device();
		device();
		spent = call_with_fault(OPEN(own_name()), nth, &opened);
		ASSERT_TRUE(opened > 0 || is_fault(opened));
		spent |= call_with_fault(REMOVE(own_name()), nth, &removed);
		ASSERT_TRUE(!removed || is_fault(removed));
		ASSERT_EQ(removed ? 0 : -ENOENT, call(REMOVE(own_name())));
		ASSERT_EQ(0, visit_live_objects(mark, NULL));
	}
	EXPECT_LT(2, injected);
}

/* A thread's first call on a new object, which is where it allocates. */
static struct op first_call(const struct locklab_kind *kind, int handle)
{
	switch (kind->family) {
	case LOCKLAB_FAMILY_COND:
		return COND_SIGNAL(handle);
	case LOCKLAB_FAMILY_BARRIER:
		return ARRIVE(handle);
	case LOCKLAB_FAMILY_EVENT_COUNTER:
		return ADVANCE(handle);
	case LOCKLAB_FAMILY_MAILBOX:
		return SEND(handle, "message", 8);
	default:
		return acquire(kind, handle);
	}
}

TEST(first_call_on_every_kind)
{
	for_each_kind(kind) {
		bool spent = is_sound(kind);

		for (unsigned int nth = 1; spent; nth++) {
			int handle = must(call(create_usual(kind, 1))), result;
			struct op op = first_call(kind, handle);

			spent = call_with_fault(op, nth, &result);
			if (result < 0) {
				ASSERT_TRUE(spent && is_fault(result))
					TH_LOG("%s gave %d at fault %u", kind->name, result, nth);
				ASSERT_EQ(0, stats(handle).acquisitions + stats(handle).holders);
				ASSERT_LE(0, call(op));
			}
			must(call(CLOSE(handle)));
		}
	}
	EXPECT_LT(0, injected);
}

/*
 * An allocation is one chance to fail, or several when its slab must grow. So the
 * waiter joins beforehand: with no allocation ahead of it, the histogram's turn is fixed.
 */
TEST(wait_with_no_histogram_is_counted_but_not_timed)
{
	struct actor *waiter = new_thread();
	int semaphore = create("semaphore");
	bool waited = false;
	char path[64];

	ASSERT_EQ(-EAGAIN, perform(waiter, try(WAIT(semaphore))));
	sprintf(path, "/proc/self/task/%d/fail-nth", waiter->tid);
	fail_nth = must(or_errno(open(path, O_RDWR)));
	for (unsigned int nth = 1; !waited; nth++) {
		arm(nth);
		waited = try_to_block(waiter, WAIT(semaphore));
		if (waited)
			must(call(POST(semaphore)));
		ASSERT_EQ(waited ? 0 : -EFAULT, finish(waiter));
		ASSERT_TRUE(disarm());
	}
	EXPECT_EQ(1, stats(semaphore).contended);
	EXPECT_EQ(0, stats(semaphore).wait_ns.count);

	/* The next wait asks for the memory again. */
	block(waiter, WAIT(semaphore));
	must(call(POST(semaphore)));
	ASSERT_EQ(0, finish(waiter));
	EXPECT_EQ(2, stats(semaphore).contended);
	EXPECT_EQ(1, stats(semaphore).wait_ns.count);
}

/* The caller has already freed the word, so a refusal would strand the sleeper. */
TEST(waking_on_a_mapped_lock_needs_no_memory)
{
	struct actor *sleeper = new_thread();
	bool spent = true;

	for (unsigned int nth = 1; spent; nth++) {
		int lock = create("futex", .flags = LOCKLAB_CREATE_MAPPED), result;
		struct op wake = OP(FUTEX_WAKE, .futex.handle = lock);

		block(sleeper, OP(FUTEX_WAIT, .futex.handle = lock));
		spent = call_with_fault(wake, nth, &result);
		ASSERT_EQ(1, result == -EFAULT ? call(wake) : result);
		ASSERT_EQ(0, finish(sleeper));
	}
}

/* Each call on a new object of a kind, which must work afterwards without the fault. */
static void sweep(struct __test_metadata *_metadata, const struct op request, struct op op)
{
	bool spent = true;

	injected = 0;
	for (unsigned int nth = 1; spent; nth++) {
		int handle = must(call(request)), result;

		op.object.handle = handle;
		spent = call_with_fault(op, nth, &result);
		ASSERT_TRUE(result >= 0 || (spent && is_fault(result)))
			TH_LOG("ioctl %#x gave %d at fault %u", _IOC_NR(op.request), result, nth);
		ASSERT_LE(0, call(op));
		must(call(CLOSE(handle)));
	}
	EXPECT_LT(0, injected);
}

/* At the whole machine's rate, so that a share which is not given back shows. */
TEST(runs_and_interrupt_timers)
{
	unsigned int rate = info().max_irq_rate_hz;

	sweep(_metadata, CREATE("mcs"), RUN(0, .iterations = 2, .irq_rate_hz = rate));
	sweep(_metadata, CREATE("barrier", .parties = 1), RUN(0, .iterations = 2));
	sweep(_metadata, CREATE("semaphore"), POST(0, .irq_rate_hz = rate));
}

TEST(queries)
{
	static struct locklab_stats item;
	struct locklab_object objects[2];
	bool spent = true;
	int result;

	sweep(_metadata, CREATE("spin"), QUERY(STATS, &item, 1));
	sweep(_metadata, CREATE("spin"), QUERY(THREADS, &item, 1));
	sweep(_metadata, CREATE("spin"), RESET(0));
	for (unsigned int nth = 1; spent; nth++) {
		spent = call_with_fault(QUERY(LIST, objects, 2), nth, &result);
		ASSERT_TRUE(result == 2 || (spent && is_fault(result)));
	}
}

TEST(closing_always_ends_the_object)
{
	uint64_t mark = id_mark();
	bool spent = true;

	for (unsigned int nth = 1; spent; nth++) {
		must(call(LOCK(create("mcs"))));
		arm(nth);
		close_device();
		spent = disarm();
		ASSERT_EQ(0, visit_live_objects(mark, NULL));
	}
}

int main(int argc, char **argv)
{
	if (access(FAIL_NTH, F_OK))
		ksft_exit_skip("needs CONFIG_FAULT_INJECTION, as on the debug kernel\n");
	must(write_file("N", INJECTION "failslab/ignore-gfp-wait"));
	must(write_file("N", INJECTION "fail_page_alloc/ignore-gfp-wait"));
	must(write_file("0", INJECTION "fail_page_alloc/min-order"));
	must(write_file("0", INJECTION "failslab/verbose"));
	must(write_file("0", INJECTION "fail_page_alloc/verbose"));
	must(write_file("0", INJECTION "fail_usercopy/verbose"));
	return test_harness_run(argc, argv);
}
