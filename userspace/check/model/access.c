// SPDX-License-Identifier: GPL-2.0
/* Store buffers are worked here. A state with a history goes to weak.c instead. */
#include "access.h"
#include "hooks.h"
#include "races.h"
#include "weak.h"

static void write_memory(u32 offset, u32 size, u64 value)
{
	now.state->image = image_store(now.state->image, offset, size, value);
}

u64 read_memory(const struct op *op)
{
	return image_load(buffer_view(now.thread->buffer, now.state->image), op->offset, op->size);
}

static void flush(struct buffer *buffer, unsigned int index)
{
	struct store store = buffer_remove(buffer, index);
	struct op op = { .action = OP_STORE, .thread = now.t, .offset = store.offset,
			 .size = store.size };

	write_memory(store.offset, store.size, store.value);
	now.thread->buffer = buffer_id(buffer);
	show(FLUSHED, &op, index, store.value, AWAKE);
}

/* Flushes what must reach memory before @store does, and no more. */
static void flush_for(struct buffer *buffer, unsigned int older, struct store store)
{
	while (older) {
		unsigned int count = buffer->count, index = --older;

		if (!buffer_holds_back(buffer, index, &store))
			continue;
		flush_for(buffer, index, buffer->stores[index]);
		older = index - (count - buffer->count);
		flush(buffer, older);
	}
}

static void drain_for(struct store store)
{
	struct buffer buffer;

	if (!now.thread->buffer)
		return;
	buffer_get(now.thread->buffer, &buffer);
	if (store.release)
		while (buffer.count)
			flush(&buffer, 0);
	flush_for(&buffer, buffer.count, store);
}

static void drain(void)
{
	drain_for((struct store) { .release = true });
}

static void put(u32 offset, u32 size, u64 value, bool release)
{
	struct buffer buffer;

	if (!has_buffers()) {
		write_memory(offset, size, value);
		return;
	}
	buffer_get(now.thread->buffer, &buffer);
	if (buffer.count == machine.room) {
		now.outcome->cramped = true;
		flush(&buffer, 0);
	}
	buffer.stores[buffer.count++] = (struct store) { value, offset, size,
							 release && memory_model == LL_PSO, false };
	now.thread->buffer = buffer_id(&buffer);
}

static void store(const struct op *op, u32 offset, u32 size, u64 value, bool release)
{
	put(offset, size, value, release);
	show(has_buffers() ? BUFFERED : DID, op, 0, value, AWAKE);
}

static void fence_stores(void)
{
	struct buffer buffer;

	buffer_get(now.thread->buffer, &buffer);
	if (buffer.count)
		buffer.stores[buffer.count - 1].fence_after = true;
	now.thread->buffer = buffer_id(&buffer);
}

static bool is_weak(void)
{
	return now.state->history != SETTLED;
}

static void show_record(const struct record *record)
{
	if (machine.watcher)
		machine.watcher(record);
}

void access_fence(enum ll_order order)
{
	if (is_weak())
		weak_fence(order);
	else if (order == LL_FULL)
		drain();
	else if (order == LL_RELEASE)
		fence_stores();
}

static bool reads_stale(const struct op *op, u64 *value)
{
	struct record record = { .how = STALE, .op = *op };

	if (!is_weak() || !weak_choose_stale(op, &record))
		return false;
	show_record(&record);
	*value = record.found;
	return true;
}

static u64 load_latest(const struct op *op)
{
	u64 value = op->size <= sizeof(u64) ? read_memory(op) : 0;

	show(buffer_covers(now.thread->buffer, op->offset, op->size) ? FORWARDED : DID, op, value,
	     value, AWAKE);
	return value;
}

u64 access_load(const struct op *op)
{
	u64 value;

	if (reads_stale(op, &value))
		return value;
	if (is_weak())
		weak_load(op);
	return load_latest(op);
}

void access_store(const struct op *op)
{
	struct record record = { .how = LOST, .op = *op, .left = op->value };

	if (is_weak() && weak_store(op, &record))
		show_record(&record);
	else
		store(op, op->offset, op->size, op->value, op->order >= LL_RELEASE);
	/* No store is fully ordered in the source, but machine.editor can make one so. */
	if (op->order == LL_FULL)
		access_fence(LL_FULL);
}

/* A cmpxchg that fails is only a load, and orders nothing. */
u64 access_update(const struct op *op)
{
	bool fails = op->detail == LL_COMPARE && read_memory(op) != op->expected;
	u64 old, value;

	if (op->detail == LL_COMPARE && reads_stale(op, &old))
		return old;
	drain_for((struct store) { .offset = op->offset, .size = op->size,
				   .release = op->order >= LL_RELEASE && !fails });
	old = read_memory(op);
	value = updated(op, old);
	if (is_weak() && fails)
		weak_load(op);
	else if (is_weak())
		weak_update(op, value != old);
	write_memory(op->offset, op->size, value);
	show(DID, op, old, value, AWAKE);
	return old;
}

void access_before_plain(const struct op *op)
{
	if (is_weak() && op->action == OP_PLAIN_WRITE)
		weak_store(op, NULL);
	else if (is_weak())
		races_judge(op, false, NULL);
	else if (memory_model != LL_WEAK && !op->guarded)
		races_look_around(op);

	if (op->action == OP_PLAIN_READ)
		load_latest(op);
	else if (op->guarded)
		drain();
}

/* A copy is made after the hooks of both its ends, so it need not be where @op says. */
static void buffer_changes(const struct op *op, u32 before, u32 after)
{
	if (op->action == OP_PLAIN_WRITE && op->size <= sizeof(u64)) {
		put(op->offset, op->size, image_load(after, op->offset, op->size), false);
		return;
	}
	for (u32 cell = 0; before != after && cell < layout.size; cell = cell_end(cell)) {
		u32 size = cell_end(cell) - cell;

		if (image_load(before, cell, size) != image_load(after, cell, size))
			put(cell, size, image_load(after, cell, size), false);
	}
}

void access_after_plain(const struct op *op, u32 before, u32 after)
{
	bool buffered = has_buffers() && !op->guarded, small = op->size <= sizeof(u64);

	if (buffered)
		buffer_changes(op, before, after);
	else
		now.state->image = image_patch(now.state->image, before, after);

	/* Only now is it known what a plain write wrote. */
	if (op->action == OP_PLAIN_WRITE && machine.watcher)
		show(buffered ? BUFFERED : DID, op, small ? image_load(before, op->offset, op->size) : 0,
		     small ? read_memory(op) : 0, AWAKE);
}

void access_guard(void)
{
	drain_for((struct store) { .offset = GUARD_OFFSET, .size = sizeof(u32) });
	write_memory(GUARD_OFFSET, sizeof(u32), now.t + 1);
	if (is_weak())
		weak_acquire(GUARD_OFFSET);
}

void access_unguard(const struct op *op)
{
	if (is_weak())
		weak_release(GUARD_OFFSET);
	store(op, GUARD_OFFSET, sizeof(u32), 0, true);
}

void access_critical(const struct op *op)
{
	if (op->value)
		store(op, DATA_OFFSET, sizeof(u32), 0, false);
	else
		show(DID, op, 0, 0, AWAKE);
}

bool access_flush(unsigned int index)
{
	struct buffer buffer;

	buffer_get(now.thread->buffer, &buffer);
	if (!buffer_may_flush(&buffer, index))
		return false;
	flush(&buffer, index);
	return true;
}
