/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Store buffers: a thread's stores that only it can see so far. Each content
 * has an id, and the empty buffer's is 0.
 */
#ifndef CHECK_BUFFER_H
#define CHECK_BUFFER_H

#include <locklab/program.h>

/* A search that fills a buffer starts again with twice the room. */
#define FIRST_ROOM	6
#define MAX_ROOM	24

extern enum ll_memory memory_model;

static inline bool has_buffers(void)
{
	return memory_model == LL_TSO || memory_model == LL_PSO;
}

/* Compared as bytes, so it has no padding. */
struct store {
	u64 value;
	u32 offset;
	u16 size;
	u8 release;		/* it may not pass an older store */
	u8 fence_after;		/* no newer store may pass it, or an older one */
};

/* Oldest first. */
struct buffer {
	unsigned int count;
	struct store stores[MAX_ROOM];
};

void buffers_setup(void);
void buffer_get(u32 id, struct buffer *buffer);
u32 buffer_id(const struct buffer *buffer);

/* Must @newer wait for @buffer's store at @index? */
bool buffer_holds_back(const struct buffer *buffer, unsigned int index, const struct store *newer);

/* May the store at @index be the next to reach memory? */
bool buffer_may_flush(const struct buffer *buffer, unsigned int index);

struct store buffer_remove(struct buffer *buffer, unsigned int index);

/* Does it hold a store to any of these bytes? */
bool buffer_covers(u32 id, u32 offset, u32 size);

/* @image as the buffer's own thread sees it. */
u32 buffer_view(u32 id, u32 image);

#endif /* CHECK_BUFFER_H */
