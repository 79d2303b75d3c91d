// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "front/message.h"
#include "memory.h"
#include "subject.h"

/* Unused bytes after each part, so that an index just past its end is caught. */
#define GAP	32

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "a value is the first bytes of a u64");

struct layout layout;

static char *arena, *scratch, *first_globals;
static u8 *uses;
static bool *joins;
static struct table images;
static struct table stores = { .value_size = sizeof(u32) };

static u32 reserve(size_t size)
{
	u32 offset = layout.size;

	layout.size = (offset + size + GAP + 15) / 16 * 16;
	return offset;
}

static void lay_out(unsigned int threads, size_t state_size)
{
	layout = (struct layout) {
		.threads = threads,
		.node_size = subject.kind->node_size,
		.state_size = state_size,
	};
	reserve(COUNT_OFFSET + sizeof(u32));
	for (unsigned int t = 0; t < threads; t++) {
		layout.thread[t] = reserve(sizeof(struct ll_thread));
		if (layout.node_size)
			layout.node[t] = reserve(layout.node_size);
	}
	layout.state = reserve(state_size);
	layout.globals = layout.size;
	layout.size += subject.globals.size;
}

static void set_up_thread(unsigned int t)
{
	struct ll_thread *thread = memory_address(layout.thread[t]);

	memset(uses + layout.thread[t], USE_QUEUE, sizeof(*thread));
	memset(uses + layout.thread[t], USE_CONSTANT, offsetof(struct ll_thread, queue));
	if (layout.node_size) {
		memset(uses + layout.node[t], USE_VARIABLE, layout.node_size);
		thread->node = memory_address(layout.node[t]);
	}
	/* As in the kernel, where a kind that forgets to ask for slots gets none. */
	if (subject.kind->slots) {
		thread->slot = t;
		thread->slots = layout.threads;
	}
}

void memory_setup(unsigned int threads, size_t state_size)
{
	if (!first_globals) {
		first_globals = allocate(subject.globals.size + 1, 1);
		memcpy(first_globals, subject.globals.start, subject.globals.size);
	}
	memcpy(subject.globals.start, first_globals, subject.globals.size);
	table_clear(&images);
	table_clear(&stores);
	free(arena);
	free(scratch);
	free(uses);
	free(joins);

	lay_out(threads, state_size);
	arena = allocate(layout.globals, 1);
	scratch = allocate(layout.size, 1);
	uses = allocate(layout.size, 1);
	joins = allocate(layout.size + 1, sizeof(*joins));
	for (u32 offset = 0; offset < layout.size; offset++)
		memory_join(offset, offset > DATA_OFFSET || offset % sizeof(u32));
	memory_join(COUNT_OFFSET + sizeof(u32), false);
	memset(uses + layout.state, USE_VARIABLE, state_size);
	memset(uses + layout.globals, USE_VARIABLE, subject.globals.size);
	for (unsigned int t = 0; t < threads; t++)
		set_up_thread(t);
}

void *memory_address(u32 offset)
{
	return offset < layout.globals ? arena + offset :
					 subject.globals.start + (offset - layout.globals);
}

u32 memory_offset(const volatile void *address)
{
	if (span_holds((struct span) { arena, layout.globals }, address, 1))
		return (const volatile char *)address - arena;
	if (span_holds(subject.globals, address, 1))
		return layout.globals + ((const volatile char *)address - subject.globals.start);
	return NO_ID;
}

enum use memory_use(u32 offset, size_t size)
{
	enum use use;

	if (offset >= layout.size || size > layout.size - offset)
		return USE_NONE;
	use = uses[offset];
	for (size_t i = 1; i < size; i++) {
		if (uses[offset + i] == USE_NONE)
			return USE_NONE;
		if (use != USE_NONE && uses[offset + i] != use)
			use = USE_VARIABLE;
	}
	return use;
}

void memory_mark_queue(u32 offset)
{
	if (memory_use(offset, sizeof(struct ll_queue)) == USE_VARIABLE)
		memset(uses + offset, USE_QUEUE, sizeof(struct ll_queue));
}

void memory_join(u32 offset, bool joined)
{
	joins[offset] = joined && offset % sizeof(u64);
}

u32 cell_start(u32 offset)
{
	while (joins[offset])
		offset--;
	return offset;
}

u32 cell_end(u32 offset)
{
	do {
		offset++;
	} while (joins[offset]);
	return offset;
}

bool memory_points_into(const char *start, size_t size)
{
	uintptr_t word;

	for (u32 offset = 0; offset + sizeof(word) <= layout.size; offset += sizeof(word)) {
		memcpy(&word, memory_address(offset), sizeof(word));
		if (word - (uintptr_t)start < size)
			return true;
	}
	return false;
}

u32 memory_capture(void)
{
	memcpy(scratch, arena, layout.globals);
	memcpy(scratch + layout.globals, subject.globals.start, subject.globals.size);
	return table_add(&images, scratch, layout.size);
}

void memory_restore(u32 image)
{
	const char *bytes = table_key(&images, image);

	memcpy(arena, bytes, layout.globals);
	memcpy(subject.globals.start, bytes + layout.globals, subject.globals.size);
}

const char *image_bytes(u32 image)
{
	return table_key(&images, image);
}

u32 image_of(const char *bytes)
{
	return table_add(&images, bytes, layout.size);
}

u64 image_load(u32 image, u32 offset, u32 size)
{
	u64 value = 0;

	memcpy(&value, (const char *)table_key(&images, image) + offset, size);
	return value;
}

u32 image_store(u32 image, u32 offset, u32 size, u64 value)
{
	const u32 key[] = { image, offset << 4 | size, value, value >> 32 };
	u32 known = stores.count;
	u32 id = table_add(&stores, key, sizeof(key));
	u32 *result = table_value(&stores, id);

	if (id == known) {
		memcpy(scratch, table_key(&images, image), layout.size);
		memcpy(scratch + offset, &value, size);
		*result = table_add(&images, scratch, layout.size);
	}
	return *result;
}

u32 image_patch(u32 image, u32 before, u32 after)
{
	const char *old = table_key(&images, before), *new = table_key(&images, after);

	if (before == after)
		return image;
	if (image == before)
		return after;
	memcpy(scratch, table_key(&images, image), layout.size);
	for (u32 i = 0; i < layout.size; i++)
		if (old[i] != new[i])
			scratch[i] = new[i];
	return table_add(&images, scratch, layout.size);
}
