// SPDX-License-Identifier: GPL-2.0
/* Handles, names, and how an object's life ends. */
#include <fcntl.h>
#include <sys/ioctl.h>

#include "support/harness.h"

static bool is_finished(uint64_t id)
{
	struct locklab_stats final;

	must(stats_by_id(id, &final));
	return final.object.flags & LOCKLAB_OBJECT_FINISHED;
}

TEST(handles_and_ids_are_not_reused)
{
	int first = create("spin"), second;
	uint64_t id = stats(first).object.id;

	ASSERT_EQ(0, call(CLOSE(first)));
	second = create("spin");
	EXPECT_LT(0, first);
	EXPECT_LT(first, second);
	EXPECT_LT(id, stats(second).object.id);
}

TEST(handles_belong_to_the_open_file)
{
	struct locklab_wait lock = { .handle = create("spin") };

	EXPECT_EQ(-EBADF, or_errno(ioctl(open(LOCKLAB_DEVICE, O_RDWR), LOCKLAB_IOC_LOCK, &lock)));
	EXPECT_EQ(0, ioctl(dup(device()), LOCKLAB_IOC_LOCK, &lock));
}

TEST(private_object_ends_with_its_file_and_keeps_its_statistics)
{
	int lock = create("ticket", .name = "label");
	uint64_t id = stats(lock).object.id;
	struct locklab_stats final;

	ASSERT_EQ(0, call(LOCK(lock)));
	EXPECT_FALSE(is_finished(id));
	close_device();
	EXPECT_TRUE(is_finished(id));
	ASSERT_EQ(1, stats_by_id(id, &final));
	EXPECT_STREQ("ticket", final.object.kind);
	EXPECT_STREQ("label", final.object.name);
	EXPECT_EQ(1, final.acquisitions);
}

TEST(label_is_not_a_name)
{
	create("spin", .name = "label");
	EXPECT_LT(0, call(CREATE("spin", .name = "label")));
	EXPECT_EQ(-ENOENT, call(OPEN("label")));
}

TEST(shared_object_outlives_its_creator_until_removed)
{
	int sem = must(call(CREATE_SHARED("semaphore", own_name(), .value = 7)));
	uint64_t id = stats(sem).object.id;

	close_device();
	EXPECT_EQ(-EEXIST, call(CREATE_SHARED("spin", own_name())));
	sem = must(call(OPEN(own_name())));
	EXPECT_EQ(7, value_of(sem));
	EXPECT_TRUE(stats(sem).object.flags & LOCKLAB_OBJECT_SHARED);

	ASSERT_EQ(0, call(REMOVE(own_name())));
	EXPECT_TRUE(is_finished(id));
	EXPECT_EQ(-EIDRM, call(WAIT(sem)));
	EXPECT_EQ(-EIDRM, call(POST(sem)));
	EXPECT_EQ(-ENOENT, call(OPEN(own_name())));
	EXPECT_EQ(0, call(CLOSE(sem)));
}

TEST(removing_only_the_name_leaves_handles_working)
{
	int first = must(call(CREATE_SHARED("spin", own_name()))), second = call(OPEN(own_name()));
	uint64_t id = stats(first).object.id;

	ASSERT_EQ(0, call(REMOVE_NAME(own_name())));
	EXPECT_EQ(-ENOENT, call(OPEN(own_name())));
	EXPECT_LT(0, call(CREATE_SHARED("spin", own_name())));
	EXPECT_EQ(0, call(REMOVE(own_name())));

	ASSERT_EQ(0, call(CLOSE(first)));
	EXPECT_EQ(0, call(LOCK(second)));
	EXPECT_FALSE(is_finished(id));
	ASSERT_EQ(0, call(CLOSE(second)));
	EXPECT_TRUE(is_finished(id));
}

TEST(names_are_any_plain_text)
{
	static const char *const names[] = { "a b", "../..", "%s%n", "\"'$`\\", "é锁🔒" };

	for (int i = 0; i < ARRAY_SIZE(names); i++) {
		struct locklab_stats created = stats(must(call(CREATE_SHARED("spin", names[i]))));

		EXPECT_STREQ(names[i], created.object.name);
		EXPECT_EQ(0, call(REMOVE(names[i])));
	}
}

TEST(list_gives_live_and_finished_objects_in_order)
{
	uint64_t start = id_mark() + 1;
	struct locklab_object items[4];

	create("mcs", .context = LOCKLAB_CONTEXT_IRQ);
	must(call(CLOSE(create("semaphore"))));
	create("spin", .level = LOCKLAB_LEVEL_OFF);

	ASSERT_EQ(3, call(QUERY(LIST, items, 4, .start = start)));
	EXPECT_STREQ("mcs", items[0].kind);
	EXPECT_EQ(LOCKLAB_CONTEXT_IRQ, items[0].context);
	EXPECT_FALSE(items[0].flags & LOCKLAB_OBJECT_FINISHED);
	EXPECT_EQ(LOCKLAB_FAMILY_SEMAPHORE, items[1].family);
	EXPECT_TRUE(items[1].flags & LOCKLAB_OBJECT_FINISHED);
	EXPECT_EQ(LOCKLAB_LEVEL_OFF, items[2].level);

	ASSERT_EQ(1, call(QUERY(LIST, items, 1, .start = items[1].id)));
	EXPECT_STREQ("semaphore", items[0].kind);
}

/* Arrange that the returned call has to wait, if @waiter makes it. */
static struct op obstruct(const struct locklab_kind *kind, int handle, struct actor *waiter)
{
	static char message[256];
	int lock;

	switch (kind->family) {
	case LOCKLAB_FAMILY_COND:
		lock = create("two-phase");
		must(perform(waiter, LOCK(lock)));
		return COND_WAIT(handle, .lock = lock);
	case LOCKLAB_FAMILY_BARRIER:
		return ARRIVE(handle);
	case LOCKLAB_FAMILY_EVENT_COUNTER:
		return AWAIT(handle, .value = 1);
	case LOCKLAB_FAMILY_MAILBOX:
		return RECEIVE(handle, message, sizeof(message));
	default:
		call(try(acquire(kind, handle)));
		return acquire(kind, handle);
	}
}

static void end_with_waiters(struct __test_metadata *_metadata, bool shared)
{
	struct actor *waiters[] = { new_thread(), new_thread() };

	for_each_kind(kind) {
		unsigned int count = threads_for(kind, 3) - 1;
		struct op request = create_usual(kind, 3);
		int handle;

		if (!is_sound(kind))
			continue;
		if (shared) {
			request.create.flags = LOCKLAB_CREATE_SHARED;
			strcpy(request.create.name, own_name());
		}
		handle = must(call(request));
		for (int i = 0; i < count; i++)
			block(waiters[i], obstruct(kind, handle, waiters[i]));
		ASSERT_EQ(0, call(shared ? REMOVE(own_name()) : CLOSE(handle)));
		for (int i = 0; i < count; i++) {
			EXPECT_EQ(-EIDRM, finish(waiters[i]))
				TH_LOG("on %s", kind->name);
		}
	}
}

TEST(closing_wakes_the_waiters_of_every_kind)
{
	end_with_waiters(_metadata, false);
}

TEST(removing_wakes_the_waiters_of_every_kind)
{
	end_with_waiters(_metadata, true);
}

TEST_HARNESS_MAIN
