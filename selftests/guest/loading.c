// SPDX-License-Identifier: GPL-2.0
/*
 * The module unloads whenever nothing can call into it, and only then.
 *
 * usage: loading [--loads N] [HARNESS_OPTION]...
 */
#include <fcntl.h>
#include <sys/syscall.h>

#include "support/harness.h"

static uint64_t loads;

static int load(const char *parameters)
{
	int fd = must(or_errno(open(getenv("LOCKLAB_MODULE") ?: "locklab.ko", O_RDONLY)));
	int result = or_errno(syscall(SYS_finit_module, fd, parameters, 0));

	close(fd);
	return result;
}

static int unload(void)
{
	return or_errno(syscall(SYS_delete_module, "locklab", O_NONBLOCK));
}

/* An earlier test's processes may still be on their way out. */
FIXTURE(module) {
};

FIXTURE_SETUP(module)
{
	WAIT_UNTIL(!atoi(read_file("/sys/module/locklab/refcnt")));
}

FIXTURE_TEARDOWN_PARENT(module)
{
	unload();
	ASSERT_EQ(0, load(""));
}

TEST_F(module, is_pinned_by_an_open_device_or_debugfs_file)
{
	int summary = must(or_errno(open(DEBUGFS "/summary", O_RDONLY)));

	EXPECT_EQ(-EWOULDBLOCK, unload());
	device();
	close(summary);
	EXPECT_EQ(-EWOULDBLOCK, unload());
	close_device();
	ASSERT_EQ(0, unload());
	EXPECT_EQ(-ENOENT, or_errno(access(LOCKLAB_DEVICE, F_OK)));
	EXPECT_EQ(-ENOENT, or_errno(access(DEBUGFS, F_OK)));
}

TEST_F(module, unloads_after_a_holder_and_its_waiters_are_killed)
{
	struct actor *victims[] = { new_process(), new_process(), new_process() };
	int lock = must(call(CREATE_SHARED("mcs", own_name())));

	ASSERT_EQ(0, perform(victims[0], LOCK(lock)));
	block(victims[1], LOCK(lock));
	block(victims[2], LOCK(lock));
	for (int i = 0; i < 3; i++)
		kill_process(victims[i]);
	EXPECT_EQ(-EOWNERDEAD, call(LOCK(lock)));
	close_device();
	EXPECT_EQ(0, unload());
}

TEST_F(module, takes_its_limits_as_parameters)
{
	ASSERT_EQ(0, unload());
	ASSERT_EQ(-EINVAL, load("max_atomic_ns=1"));
	ASSERT_EQ(0, load("max_objects=5 max_atomic_ns=2000 max_irq_rate_hz=7"));
	EXPECT_EQ(5, info().max_objects);
	EXPECT_EQ(2000, info().max_atomic_ns);
	EXPECT_EQ(7, info().max_irq_rate_hz);
}

TEST_F(module, starts_afresh_after_each_unload_with_objects_left)
{
	for (uint64_t i = 0; i < loads; i++) {
		ASSERT_EQ(0, call(LOCK(must(call(CREATE_SHARED("ticket", own_name()))))));
		ASSERT_EQ(0, call(RUN(create("spin"), .iterations = 10, .irq_rate_hz = 1000)));
		close_device();
		ASSERT_EQ(0, unload());
		ASSERT_EQ(0, load(""));
		ASSERT_EQ(0, visit_live_objects(0, NULL));
	}
}

int main(int argc, char **argv)
{
	loads = take_long_option(&argc, argv, "--loads", 20);
	return test_harness_run(argc, argv);
}
