// SPDX-License-Identifier: GPL-2.0
/* What a user with access to the device can reach, and who pays for the memory. */
#include <fcntl.h>
#include <sched.h>
#include <sys/stat.h>

#include "support/harness.h"

#define CGROUPS	"/sys/fs/cgroup"
#define CGROUP	CGROUPS "/locklab-selftest"

/* The device stays open, as if the user were in its group. */
static void become(uid_t user)
{
	device();
	must(or_errno(seteuid(0) ?: seteuid(user)));
}

TEST(device_debugfs_and_parameters_are_for_root)
{
	ASSERT_EQ(0, setgid(ALICE) || setuid(ALICE));
	EXPECT_EQ(-EACCES, or_errno(open(LOCKLAB_DEVICE, O_RDWR)));
	EXPECT_EQ(-EACCES, or_errno(open(DEBUGFS "/summary", O_RDONLY)));
	EXPECT_EQ(-EACCES, or_errno(open(PARAMETERS "/max_objects", O_WRONLY)));
	EXPECT_EQ(-EACCES, or_errno(open(PARAMETERS "/max_atomic_ns", O_WRONLY)));
	EXPECT_EQ(-EACCES, or_errno(open(PARAMETERS "/max_irq_rate_hz", O_WRONLY)));
}

/* Alice has a shared, a private and a finished object, with rising ids. */
FIXTURE(alice) {
	int shared;
	uint64_t ids[3];
};

FIXTURE_SETUP(alice)
{
	become(ALICE);
	self->shared = must(call(CREATE_SHARED("spin", "alice's")));
	self->ids[0] = stats(self->shared).object.id;
	self->ids[1] = stats(create("spin")).object.id;
	self->ids[2] = id_mark();
}

FIXTURE_TEARDOWN_PARENT(alice)
{
	call(REMOVE("alice's"));
}

static void expect_access(struct __test_metadata *_metadata, const uint64_t *ids, bool granted)
{
	struct locklab_object objects[4];
	struct locklab_thread row;
	struct locklab_stats seen;

	EXPECT_EQ(granted ? 3 : 0, call(QUERY(LIST, objects, 4, .start = ids[0])));
	for (int i = 0; i < 3; i++) {
		EXPECT_EQ(granted ? 1 : -EACCES, stats_by_id(ids[i], &seen));
		EXPECT_EQ(granted ? 0 : -EACCES, call(QUERY(THREADS, &row, 1, .id = ids[i])));
	}
	if (granted) {
		EXPECT_EQ(ALICE, seen.object.uid);
		EXPECT_LT(0, call(OPEN("alice's")));
	} else {
		EXPECT_EQ(-EACCES, call(OPEN("alice's")));
		EXPECT_EQ(-EACCES, call(REMOVE_NAME("alice's")));
	}
	EXPECT_EQ(granted ? 0 : -EACCES, call(REMOVE("alice's")));
}

TEST_F(alice, reaches_her_own_objects)
{
	expect_access(_metadata, self->ids, true);
}

TEST_F(alice, hides_nothing_from_root)
{
	become(0);
	expect_access(_metadata, self->ids, true);
}

TEST_F(alice, is_safe_from_bob)
{
	become(BOB);
	expect_access(_metadata, self->ids, false);
	EXPECT_EQ(-EEXIST, call(CREATE_SHARED("spin", "alice's")));
}

TEST_F(alice, is_safe_from_bob_in_his_own_user_namespace)
{
	become(BOB);
	if (unshare(CLONE_NEWUSER))
		SKIP(return, "users cannot make a user namespace here");
	expect_access(_metadata, self->ids, false);
}

TEST_F(alice, can_hand_bob_a_handle)
{
	become(BOB);
	EXPECT_EQ(0, call(LOCK(self->shared)));
	EXPECT_EQ(1, stats(self->shared).acquisitions);
}

static bool is_zero_after_text(const char *field, size_t size)
{
	for (size_t i = strnlen(field, size - 1); i < size; i++)
		if (field[i])
			return false;
	return true;
}

#define EXPECT_CLEAN(field)	EXPECT_TRUE(is_zero_after_text(field, sizeof(field)))

TEST(no_stray_byte_follows_any_text)
{
	struct locklab_stats seen;
	struct locklab_thread row;
	int lock;

	lock = create("spin", .name = "short\0and what the creator left behind it");
	ASSERT_EQ(0, call(LOCK(lock)));
	seen = stats(lock);
	row = thread_row(lock, gettid());
	EXPECT_CLEAN(seen.object.kind);
	EXPECT_CLEAN(seen.object.name);
	EXPECT_EQ(0, seen.object.reserved0);
	for (int i = 0; i < ARRAY_SIZE(seen.object.reserved1); i++)
		EXPECT_EQ(0, seen.object.reserved1[i]);
	EXPECT_CLEAN(row.comm);
	for_each_kind(kind) {
		EXPECT_CLEAN(kind->name);
		EXPECT_CLEAN(kind->summary);
		EXPECT_EQ(0, kind->reserved);
	}
}

/* The test runs as Bob, in a memory cgroup of its own. */
FIXTURE(cgroup) {
};

FIXTURE_SETUP(cgroup)
{
	ASSERT_EQ(0, write_file("+memory", CGROUPS "/cgroup.subtree_control"));
	ASSERT_EQ(0, mkdir(CGROUP, 0755));
	ASSERT_EQ(0, write_file("0", CGROUP "/cgroup.procs"));
}

FIXTURE_TEARDOWN_PARENT(cgroup)
{
	WAIT_UNTIL(!rmdir(CGROUP));
}

static int64_t charged(void)
{
	return atoll(read_file(CGROUP "/memory.current"));
}

/* The kernel charges up to 64 pages ahead on each CPU. */
static int64_t slack(void)
{
	return online_cpus() * 64 * getpagesize();
}

TEST_F(cgroup, is_charged_for_objects)
{
	struct locklab_info most = info();
	int64_t before = charged();

	become(BOB);
	for (int i = 0; i < 8; i++)
		create("mailbox", .capacity = most.max_capacity);
	EXPECT_GE(charged() - before, 8 * most.max_capacity * most.max_message_size - slack());
}

TEST_F(cgroup, is_charged_for_the_histograms_of_each_thread)
{
	const int64_t histograms = LOCKLAB_BUCKETS * sizeof(uint64_t);
	const int count = 3 * slack() / histograms;
	int first, last;
	int64_t before;

	become(BOB);
	first = last = create("spin");
	while (last - first < count)
		last = create("spin");
	before = charged();
	for (int lock = first; lock < last; lock++)
		must(call(LOCK(lock)));
	EXPECT_GE(charged() - before, count * histograms - slack());
}

TEST_HARNESS_MAIN
