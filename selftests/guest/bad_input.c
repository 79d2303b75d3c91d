// SPDX-License-Identifier: GPL-2.0
/* Each mistake gets its own errno, and changes nothing. Also built for 32 bits. */
#include "support/harness.h"

static char buffer[sizeof(struct locklab_stats)];

#define CALLS	17

/* A well-formed call of each ioctl that takes a handle. None of them waits. */
static struct op call_on(int handle, unsigned int index)
{
	const struct op calls[CALLS] = {
		try(LOCK(handle)), UNLOCK(handle), try(WAIT(handle)), POST(handle), VALUE(handle),
		overdue(COND_WAIT(handle)), COND_SIGNAL(handle), try(ARRIVE(handle)),
		ADVANCE(handle), try(AWAIT(handle)), try(SEND(handle, buffer, 1)),
		try(RECEIVE(handle, buffer, 256)), RUN(handle, .iterations = 1), RESET(handle),
		QUERY(STATS, &buffer, 1, .handle = handle),
		QUERY(THREADS, &buffer, 1, .handle = handle), CLOSE(handle),
	};

	return calls[index];
}

#define F(family)	(1 << LOCKLAB_FAMILY_##family)

static unsigned int families_with(unsigned int request)
{
	switch (request) {
	case LOCKLAB_IOC_LOCK:
	case LOCKLAB_IOC_UNLOCK:
		return F(LOCK) | F(RWLOCK) | F(MONITOR);
	case LOCKLAB_IOC_WAIT:
	case LOCKLAB_IOC_POST:
		return F(SEMAPHORE);
	case LOCKLAB_IOC_VALUE:
		return F(SEMAPHORE) | F(EVENT_COUNTER) | F(MAILBOX);
	case LOCKLAB_IOC_COND_WAIT:
	case LOCKLAB_IOC_COND_SIGNAL:
		return F(COND) | F(MONITOR);
	case LOCKLAB_IOC_ARRIVE:
		return F(BARRIER);
	case LOCKLAB_IOC_ADVANCE:
	case LOCKLAB_IOC_AWAIT:
		return F(EVENT_COUNTER);
	case LOCKLAB_IOC_SEND:
	case LOCKLAB_IOC_RECEIVE:
		return F(MAILBOX);
	}
	return ~0U;
}

/* An object of a kind that has this ioctl. */
static int object_for(unsigned int request)
{
	for_each_kind(kind)
		if (is_sound(kind) && families_with(request) & 1 << kind->family)
			return must(call(create_usual(kind, 1)));
	fail("no kind has ioctl %#x", _IOC_NR(request));
}

static void expect(struct __test_metadata *_metadata, int error, struct op op)
{
	EXPECT_EQ(error, call(op))
		TH_LOG("from ioctl %#x", _IOC_NR(op.request));
}

TEST(unknown_ioctl)
{
	EXPECT_EQ(-ENOTTY, raw_call(_IOW(LOCKLAB_IOC_TYPE, 0xff, uint64_t), buffer));
	EXPECT_EQ(-ENOTTY, raw_call(_IOR(LOCKLAB_IOC_TYPE + 1, 0, struct locklab_info), buffer));
}

TEST(unknown_kind)
{
	EXPECT_EQ(-ENODEV, call(CREATE("spinn")));
	EXPECT_EQ(-ENODEV, call(CREATE("spi")));
	EXPECT_EQ(-ENODEV, call(CREATE("a-kind-whose-name-fills-the-whole-field")));
}

TEST(unknown_handle)
{
	int closed = create("spin"), handles[] = { closed, closed + 1000, INT32_MAX, -1 };

	ASSERT_EQ(0, call(CLOSE(closed)));
	for (int i = 0; i < CALLS; i++)
		for (int j = 0; j < ARRAY_SIZE(handles); j++)
			expect(_metadata, -EBADF, call_on(handles[j], i));
	EXPECT_EQ(-EBADF, call(LOCK(0)));
}

TEST(unknown_flag)
{
	uint64_t mark = id_mark();

	EXPECT_EQ(-EINVAL, call(CREATE("spin", .flags = 1U << 31)));
	EXPECT_EQ(0, visit_live_objects(mark, NULL));
	EXPECT_EQ(-EINVAL, call(name_op(LOCKLAB_IOC_OPEN, "name", LOCKLAB_REMOVE_NAME_ONLY)));
	EXPECT_EQ(-EINVAL, call(name_op(LOCKLAB_IOC_REMOVE, "name", 1U << 31)));
	EXPECT_EQ(-EINVAL, call(QUERY(KINDS, &buffer, 1, .flags = 1U << 31)));
	EXPECT_EQ(-EINVAL, call(QUERY(LIST, &buffer, 1, .flags = 1U << 31)));

	for (int i = 0; i < CALLS; i++) {
		int handle = object_for(call_on(0, i).request);
		struct op op = call_on(handle, i);

		op.wait.flags |= 1U << 31;
		expect(_metadata, -EINVAL, op);
		EXPECT_EQ(0, stats(handle).acquisitions);
	}
}

TEST(flag_of_another_call)
{
	int lock = create("spin"), sem = create("semaphore", .value = 1);

	EXPECT_EQ(-EINVAL, call(LOCK(lock, .flags = LOCKLAB_BROADCAST)));
	EXPECT_EQ(-EINVAL, call(LOCK(lock, .flags = LOCKLAB_NO_RESTART)));
	EXPECT_EQ(-EINVAL, call(WAIT(sem, .flags = LOCKLAB_READ)));
	EXPECT_EQ(-EINVAL, call(POST(sem, .flags = LOCKLAB_TRY)));
	EXPECT_EQ(1, value_of(sem));
}

TEST(padding_that_is_not_zero)
{
	int box = create("mailbox"), monitor = create("monitor");
	struct op ops[] = {
		CREATE("spin", .reserved = 1), OPEN("name"), REMOVE("name"),
		try(SEND(box, buffer, 1)), try(RECEIVE(box, buffer, 256)),
		RUN(create("spin"), .iterations = 1, .reserved = 1),
		COND_WAIT(monitor, .reserved = 1), COND_SIGNAL(monitor, .reserved = 1),
	};

	ops[1].name.reserved = ops[2].name.reserved = 1;
	ops[3].message.reserved = ops[4].message.reserved = 1;
	for (int i = 0; i < ARRAY_SIZE(ops); i++)
		expect(_metadata, -E2BIG, ops[i]);
	EXPECT_EQ(0, value_of(box));
}

TEST(struct_that_is_too_short)
{
	for (int i = 0; i < CALLS; i++) {
		struct op op = call_on(object_for(call_on(0, i).request), i);

		op.request = resized(op.request, _IOC_SIZE(op.request) - 4);
		expect(_metadata, -EINVAL, op);
	}
}

TEST(bad_pointer_to_the_argument)
{
	size_t page = getpagesize();
	char *edge = (char *)shared_memory(2 * page) + page;
	const unsigned int others[] = {
		LOCKLAB_IOC_INFO, LOCKLAB_IOC_KINDS, LOCKLAB_IOC_CREATE, LOCKLAB_IOC_OPEN,
		LOCKLAB_IOC_REMOVE, LOCKLAB_IOC_LIST,
	};

	ASSERT_EQ(0, mprotect(edge, page, PROT_NONE));
	for (int i = 0; i < CALLS + ARRAY_SIZE(others); i++) {
		unsigned int request = i < CALLS ? call_on(0, i).request : others[i - CALLS];

		EXPECT_EQ(-EFAULT, raw_call(request, NULL));
		EXPECT_EQ(-EFAULT, raw_call(request, edge - 4));
		EXPECT_EQ(-EFAULT, raw_call(request, (void *)-page));
	}
}

TEST(bad_pointer_to_items)
{
	struct locklab_stats *nowhere = NULL;
	int lock = create("spin");

	ASSERT_EQ(0, call(LOCK(lock)));
	EXPECT_EQ(-EFAULT, call(QUERY(KINDS, nowhere, 1)));
	EXPECT_EQ(-EFAULT, call(QUERY(LIST, nowhere, 1)));
	EXPECT_EQ(-EFAULT, call(QUERY(STATS, nowhere, 1, .handle = lock)));
	EXPECT_EQ(-EFAULT, call(QUERY(THREADS, nowhere, 1, .handle = lock)));
}

TEST(operation_of_another_family)
{
	for_each_kind(kind) {
		int handle;

		if (!is_sound(kind))
			continue;
		handle = must(call(create_usual(kind, 1)));
		for (int i = 0; i < CALLS; i++)
			if (!(families_with(call_on(0, i).request) & 1 << kind->family))
				expect(_metadata, -EOPNOTSUPP, call_on(handle, i));
	}
	EXPECT_EQ(-EOPNOTSUPP, call(READ_LOCK(create("spin"))));
}

TEST(field_that_does_not_apply_or_is_missing)
{
	EXPECT_EQ(-EINVAL, call(CREATE("spin", .context = LOCKLAB_CONTEXT_IRQ + 1)));
	EXPECT_EQ(-EINVAL, call(CREATE("spin", .level = LOCKLAB_LEVEL_OFF + 1)));
	EXPECT_EQ(-EINVAL, call(CREATE("spin", .value = 1)));
	EXPECT_EQ(-EINVAL, call(CREATE("spin", .max_value = 1)));
	EXPECT_EQ(-EINVAL, call(CREATE("spin", .slots = 2)));
	EXPECT_EQ(-EINVAL, call(CREATE("semaphore", .parties = 2)));
	EXPECT_EQ(-EINVAL, call(CREATE("semaphore", .capacity = 2)));
	EXPECT_EQ(-EINVAL, call(CREATE("semaphore", .message_size = 2)));
	EXPECT_EQ(-EINVAL, call(CREATE("two-phase", .flags = LOCKLAB_CREATE_NO_SPIN, .spin_ns = 1)));
	EXPECT_EQ(-EINVAL, call(CREATE("barrier")));
	EXPECT_EQ(-EINVAL, call(CREATE_SHARED("spin", "")));
	EXPECT_EQ(-EINVAL, call(RUN(create("spin"))));
	EXPECT_EQ(-EINVAL, call(RUN(create("spin"), .iterations = 1, .read_percent = 50)));
	EXPECT_EQ(-EINVAL, call(RUN(create("rwlock"), .iterations = 1, .read_percent = 101)));
}

TEST(name_that_is_not_plain_text)
{
	static const char *const names[] = {
		"two\nlines", "tab\t", "\033[31m", "del\177",
		"\xc2\x9b",		/* a control character beyond ASCII */
		"caf\xe9",		/* Latin-1 */
		"\xc3",			/* cut short */
		"\x80",			/* a lone continuation */
		"\xc0\xaf",		/* overlong */
		"\xed\xa0\x80",		/* a surrogate */
		"\xf4\x90\x80\x80",	/* past the last code point */
	};

	for (int i = 0; i < ARRAY_SIZE(names); i++) {
		expect(_metadata, -EILSEQ, CREATE_SHARED("spin", names[i]));
		expect(_metadata, -EILSEQ, create_op("spin", names[i], (struct locklab_create){}));
	}
}

TEST(unknown_name_or_id)
{
	struct locklab_stats unused;

	EXPECT_EQ(-ENOENT, call(OPEN(own_name())));
	EXPECT_EQ(-ENOENT, call(REMOVE(own_name())));
	EXPECT_EQ(-ENOENT, stats_by_id(id_mark() + 1, &unused));
	EXPECT_EQ(-ENOENT, stats_by_id(UINT64_MAX, &unused));
}

TEST(holding_what_exists_only_in_runs)
{
	for_each_kind(kind)
		if (kind->flags & LOCKLAB_KIND_RUN_ONLY)
			expect(_metadata, -ENOLCK, acquire(kind, create_mutex(kind)));
	EXPECT_EQ(-ENOLCK, call(LOCK(create("irq"))));
	EXPECT_EQ(-ENOLCK, call(LOCK(create("spin", .context = LOCKLAB_CONTEXT_PREEMPT))));
	EXPECT_EQ(-ENOLCK, call(try(LOCK(create("ticket", .context = LOCKLAB_CONTEXT_IRQ)))));
}

TEST(sleeping_kind_in_an_atomic_context)
{
	EXPECT_EQ(-EOPNOTSUPP, call(CREATE("two-phase", .context = LOCKLAB_CONTEXT_PREEMPT)));
	EXPECT_EQ(-EOPNOTSUPP, call(CREATE("semaphore", .context = LOCKLAB_CONTEXT_IRQ)));
	EXPECT_EQ(-EOPNOTSUPP, call(CREATE("kernel-mutex", .context = LOCKLAB_CONTEXT_IRQ)));
	EXPECT_EQ(-EOPNOTSUPP, call(RUN(create("two-phase"), .iterations = 1, .irq_rate_hz = 100)));
	EXPECT_EQ(-EOPNOTSUPP,
		  call(RUN(create("kernel-spinlock"), .iterations = 1, .irq_rate_hz = 100)));
}

TEST_HARNESS_MAIN
