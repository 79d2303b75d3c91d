/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Load-linked and store-conditional, modelled. A cell remembers who has a link
 * to it, and any store breaks them all. Nothing fails for no reason.
 */
#ifndef LOCKLAB_LLSC_H
#define LOCKLAB_LLSC_H

#include <locklab/algorithm.h>

struct ll_cell {
	u8 value;
	u8 links;
} __aligned(2);

struct ll_link {
};

#define ll_load_linked(cell, link)						\
	((void)(link),								\
	 (u8)ll_model_update(&(cell)->value, sizeof(u16), LL_LINK, 0, LL_ACQUIRE, false))
#define ll_store_conditional(cell, link, v)					\
	((void)(link), ll_model_store_conditional(&(cell)->value, v))
#define ll_store_cell(cell, v)	ll_model_store(&(cell)->value, sizeof(u16), (u8)(v), LL_RELEASE)

#endif /* LOCKLAB_LLSC_H */
