// SPDX-License-Identifier: GPL-2.0
/* Each message arrives once, whole and in order. */
#include "support/harness.h"

#define ROOM	8

static struct op send_text(int box, const char *text)
{
	return SEND(box, text, strlen(text));
}

static const char *next_text(int box)
{
	static char text[ROOM + 1];

	text[must(call(RECEIVE(box, text, ROOM)))] = '\0';
	return text;
}

static int new_box(const struct locklab_kind *kind, unsigned int capacity)
{
	return create(kind->name, .capacity = capacity, .message_size = ROOM);
}

TEST_KINDS(is_mailbox, keeps_order_and_sizes_as_its_ring_wraps)
{
	static const char *const texts[] = { "one", "", "12345678", "4", "five", "six", "seven" };
	int box = new_box(kind, 3);

	for (int i = 0; i < ARRAY_SIZE(texts) + 2; i++) {
		if (i < ARRAY_SIZE(texts))
			ASSERT_EQ(0, call(try(send_text(box, texts[i]))));
		if (i >= 2)
			EXPECT_STREQ(texts[i - 2], next_text(box));
	}
	EXPECT_EQ(0, value_of(box));
}

TEST_KINDS(is_mailbox, receiver_waits_for_a_message)
{
	struct actor *victim = new_process(), *receiver = new_thread();
	int box = new_box(kind, 1);
	char text[ROOM] = "-------";

	EXPECT_EQ(-EAGAIN, call(try(RECEIVE(box, text, ROOM))));
	EXPECT_EQ(-ETIMEDOUT, call(within(MSEC, RECEIVE(box, text, ROOM))));
	block(victim, RECEIVE(box, text, ROOM));
	block(receiver, RECEIVE(box, text, ROOM));
	kill_process(victim);

	ASSERT_EQ(0, call(send_text(box, "hello")));
	EXPECT_EQ(5, finish(receiver));
	EXPECT_STREQ("hello--", text);
}

TEST_KINDS(is_mailbox, sender_waits_for_room_and_one_that_leaves_sends_nothing)
{
	struct actor *leaver = new_thread(), *sender = new_thread();
	int box = new_box(kind, 1);

	ASSERT_EQ(0, call(send_text(box, "first")));
	EXPECT_EQ(-EAGAIN, call(try(send_text(box, "tried"))));
	EXPECT_EQ(-ETIMEDOUT, call(within(MSEC, send_text(box, "late"))));
	block(leaver, send_text(box, "left"));
	block(sender, send_text(box, "second"));
	ASSERT_EQ(-EINTR, interrupt(leaver));
	EXPECT_EQ(1, value_of(box));

	EXPECT_STREQ("first", next_text(box));
	EXPECT_EQ(0, finish(sender));
	EXPECT_STREQ("second", next_text(box));
	EXPECT_EQ(0, value_of(box));
}

TEST_KINDS(is_mailbox, wrong_size_or_pointer_changes_nothing)
{
	int box = new_box(kind, 2);
	char text[ROOM];

	ASSERT_EQ(0, call(send_text(box, "kept")));
	EXPECT_EQ(-EMSGSIZE, call(send_text(box, "123456789")));
	EXPECT_EQ(-EMSGSIZE, call(RECEIVE(box, text, ROOM - 1)));
	EXPECT_EQ(-EFAULT, call(SEND(box, NULL, 1)));
	EXPECT_EQ(-EFAULT, call(RECEIVE(box, NULL, ROOM)));
	EXPECT_EQ(-EFAULT, call(RECEIVE(box, "read-only", ROOM)));
	ASSERT_EQ(1, value_of(box));
	EXPECT_STREQ("kept", next_text(box));
}

TEST_HARNESS_MAIN
