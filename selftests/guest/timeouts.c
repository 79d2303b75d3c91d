// SPDX-License-Identifier: GPL-2.0
/*
 * Waiters that give up leave nothing behind, however many do.
 *
 * usage: timeouts [--waits N] [HARNESS_OPTION]...
 */
#include <inttypes.h>

#include "support/harness.h"

#define WAITERS		3

/* For the rest of the kernel. At a million waits, a byte a wait is more. */
#define NOISE_KIB	512

static uint64_t waits;
static _Atomic int64_t waits_left;
static int lock;

static void *keep_timing_out(void *stagger)
{
	while (waits_left-- > 0)
		if (call(within((20 + 13 * (uintptr_t)stagger) * USEC, LOCK(lock))) != -ETIMEDOUT)
			fail("a wait did not time out");
	return NULL;
}

static int64_t kernel_kib(void)
{
	const char *text = read_file("/proc/meminfo");

	return number_in(text, "Slab") + number_in(text, "VmallocUsed");
}

static bool keeps_a_line(const struct locklab_kind *kind)
{
	return !strcmp(kind->name, "ticket") || !strcmp(kind->name, "mcs");
}

TEST_KINDS(keeps_a_line, timed_out_waits_leave_memory_flat)
{
	unsigned int looks = 0, overlaps = 0;
	pthread_t waiters[WAITERS];
	int64_t before, growth;

	lock = create(kind->name);
	ASSERT_EQ(0, call(LOCK(lock)));
	waits_left = waits;
	before = kernel_kib();
	for (uintptr_t i = 0; i < WAITERS; i++)
		waiters[i] = start_thread(keep_timing_out, (void *)i);

	/* Few looks, since KASAN sits on the memory that each one frees. */
	for (; looks < 32 && waits_left > 0; looks++) {
		overlaps += stats(lock).waiters > 1;
		usleep(1000);
	}
	for (int i = 0; i < WAITERS; i++)
		pthread_join(waiters[i], NULL);
	growth = kernel_kib() - before;
	note("%" PRIu64 " waits, overlapping at %u of %u looks; the kernel grew by %" PRId64 " KiB",
	     waits, overlaps, looks, growth);

	EXPECT_EQ(waits, stats(lock).timeouts);
	EXPECT_LT(growth, NOISE_KIB);
	ASSERT_EQ(0, call(UNLOCK(lock)));
	EXPECT_EQ(0, call(try(LOCK(lock))));
}

int main(int argc, char **argv)
{
	waits = take_long_option(&argc, argv, "--waits", 20000);
	return test_harness_run(argc, argv);
}
