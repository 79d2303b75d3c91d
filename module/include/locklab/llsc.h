/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Load-linked and store-conditional. Include this instead of
 * <locklab/algorithm.h>. The checker has a modelled file of the same name.
 *
 * ll_load_linked()		Reads a cell, with acquire ordering, and sets a link.
 * ll_store_conditional()	Stores, and returns true, only if nobody has stored
 *				to the cell since. It may also fail for no reason.
 * ll_store_cell()		Stores, with release ordering, and breaks all links.
 *
 * Touch no other memory between the first two: that may break the link too.
 */
#ifndef LOCKLAB_LLSC_H
#define LOCKLAB_LLSC_H

#include <locklab/algorithm.h>

/* Holds one byte, and starts as zero. */
struct ll_cell {
	unsigned long bits;
};

/* A local variable of the thread that loads. */
struct ll_link {
	unsigned long seen;
};

#ifdef __aarch64__

/* The real thing: the CPU's exclusive monitor is the link. */

static __always_inline u8 ll_load_linked(struct ll_cell *cell, struct ll_link *link)
{
	unsigned long bits;

	asm volatile("ldaxr %0, %1" : "=r" (bits) : "Q" (cell->bits) : "memory");
	return bits;
}

static __always_inline bool ll_store_conditional(struct ll_cell *cell, struct ll_link *link,
						 u8 value)
{
	u32 failed;

	asm volatile("stxr %w0, %2, %1"
		     : "=&r" (failed), "+Q" (cell->bits)
		     : "r" ((unsigned long)value)
		     : "memory");
	return !failed;
}

static inline void ll_store_cell(struct ll_cell *cell, u8 value)
{
	/* Pairs with the acquire in ll_load_linked(). */
	smp_store_release(&cell->bits, value);
}

#else

/*
 * An emulation, since x86 has no such instructions. Every store raises a
 * version tag above the byte, so that a compare-and-swap notices even a store
 * that put the old value back.
 */

static inline unsigned long ll_next_version(unsigned long bits, u8 value)
{
	return (bits | 0xff) + 1 + value;
}

static inline u8 ll_load_linked(struct ll_cell *cell, struct ll_link *link)
{
	/* Pairs with the release in ll_store_cell(). */
	link->seen = smp_load_acquire(&cell->bits);
	return link->seen & 0xff;
}

static inline bool ll_store_conditional(struct ll_cell *cell, struct ll_link *link, u8 value)
{
	return try_cmpxchg(&cell->bits, &link->seen, ll_next_version(link->seen, value));
}

static inline void ll_store_cell(struct ll_cell *cell, u8 value)
{
	unsigned long bits = READ_ONCE(cell->bits);

	while (!try_cmpxchg_release(&cell->bits, &bits, ll_next_version(bits, value)))
		;
}

#endif

#endif /* LOCKLAB_LLSC_H */
