// SPDX-License-Identifier: GPL-2.0
/* Moves that create, end and ask about objects. */
#include "fuzz.h"

static const char *some_name(void)
{
	static const char *const names[] = { "fuzz-a", "fuzz-b", "fuzz-é" };

	return any_of(names);
}

/* The family first, or nearly everything would be a lock. */
static const struct locklab_kind *some_kind(void)
{
	unsigned int family = one_in(3) ? LOCKLAB_FAMILY_LOCK : below(LOCKLAB_FAMILY_MAILBOX + 1);
	const struct locklab_kind *chosen = all_kinds();
	unsigned int seen = 0;

	for_each_kind(kind)
		if (kind->family == family && one_in(++seen))
			chosen = kind;
	return chosen;
}

MOVE(create, 6)
{
	const struct locklab_kind *kind = some_kind();
	struct locklab_create args = { .level = below(3), .spin_ns = some_number(2) };
	int handle;

	if (one_in(4))
		args.flags = below(one_in(4) ? 16 : 4);
	if (one_in(4) && kind->family == LOCKLAB_FAMILY_LOCK)
		args.context = below(3);
	if (kind->slots)
		args.slots = some_number(5);
	if (kind->family == LOCKLAB_FAMILY_SEMAPHORE) {
		args.value = some_number(3);
		args.max_value = some_number(5);
	} else if (kind->family == LOCKLAB_FAMILY_BARRIER) {
		args.parties = 1 + some_number(3);
	} else if (kind->family == LOCKLAB_FAMILY_MAILBOX) {
		args.capacity = some_number(4);
		args.message_size = some_number(257);
	}
	handle = submit(create_op(kind->name, some_name(), args));
	if (handle > 0)
		keep_handle(handle, kind->family);
	return handle;
}

MOVE(open, 1)
{
	int handle = submit(OPEN(some_name()));
	struct locklab_stats seen = {};

	if (handle > 0) {
		call(QUERY(STATS, &seen, 1, .handle = handle));
		keep_handle(handle, seen.object.family);
	}
	return handle;
}

MOVE(remove, 1)
{
	return submit(one_in(2) ? REMOVE(some_name()) : REMOVE_NAME(some_name()));
}

MOVE(close, 1)
{
	return submit(CLOSE(some_handle(ANY_FAMILY)));
}

MOVE(reset, 2)
{
	return submit(RESET(some_handle(ANY_FAMILY)));
}

MOVE(info, 1)
{
	if (one_in(2))
		return submit(OP(INFO));
	return raw_call(LOCKLAB_IOC_INFO, some_buffer(sizeof(struct locklab_info)));
}

static int query(unsigned int request, size_t size, bool about_one)
{
	struct op op = { .request = request };

	op.query.count = 1 + below(4);
	op.query.item_size = one_in(4) ? 8 * below(size / 4) : size;
	op.query.items = (uintptr_t)some_buffer(op.query.count * op.query.item_size);
	op.query.start = one_in(2) ? some_number(60) : 0;
	if (about_one && one_in(4))
		op.query.id = some_number(2000);
	else if (about_one)
		op.query.handle = some_handle(ANY_FAMILY);
	return submit(op);
}

MOVE(kinds, 1)
{
	return query(LOCKLAB_IOC_KINDS, sizeof(struct locklab_kind), false);
}

MOVE(list, 1)
{
	return query(LOCKLAB_IOC_LIST, sizeof(struct locklab_object), false);
}

MOVE(stats, 3)
{
	return query(LOCKLAB_IOC_STATS, sizeof(struct locklab_stats), true);
}

MOVE(threads, 3)
{
	return query(LOCKLAB_IOC_THREADS, sizeof(struct locklab_thread), true);
}
