/* SPDX-License-Identifier: LGPL-2.1 */
/* From this process's addresses to places. None of it takes a lock, or calls malloc(). */
#ifndef LOCKLAB_POSIX_PLACES_H
#define LOCKLAB_POSIX_PLACES_H

#include "session.h"

#define KNOWN_CALLS	16384

/* A return address that we have seen before. */
struct call {
	const void *_Atomic pc;
	uint64_t place;
	/* In a wrapper such as std::mutex::lock(): its frame's size, and where it returns to. */
	uint32_t frame;
	uint32_t return_offset;
};

extern struct call known_calls[KNOWN_CALLS];

uint64_t find_caller(const void *pc, const char *sp);

static inline const struct call *likely_call(const void *pc)
{
	return &known_calls[(uintptr_t)pc % KNOWN_CALLS];
}

static inline bool is_plain_call(const struct call *call, const void *pc)
{
	return atomic_load_explicit(&call->pc, memory_order_acquire) == pc && !call->frame;
}

/* Where the program's own code called the present function, past any wrappers. */
#define CALLER_PC	__builtin_return_address(0)
#define CALLER		find_caller(CALLER_PC, __builtin_dwarf_cfa())

/* 0 if @object is in no loaded file: on the heap or a stack, say. */
uint64_t place_of_variable(const void *object);
uint64_t place_of_name(const char *name);

#endif /* LOCKLAB_POSIX_PLACES_H */
