/* SPDX-License-Identifier: GPL-2.0 */
/* What the moving thread's loads, stores and fences do, under each memory model. */
#ifndef CHECK_ACCESS_H
#define CHECK_ACCESS_H

#include "now.h"

/* The latest value, or one in the thread's own buffer. */
u64 read_memory(const struct op *op);

u64 access_load(const struct op *op);
void access_store(const struct op *op);
u64 access_update(const struct op *op);
void access_fence(enum ll_order order);

/* The thread makes a plain access itself, between these two. */
void access_before_plain(const struct op *op);
void access_after_plain(const struct op *op, u32 before, u32 after);

void access_guard(void);
void access_unguard(const struct op *op);
void access_critical(const struct op *op);

/* False if that buffered store cannot be the next to reach memory. */
bool access_flush(unsigned int index);

#endif /* CHECK_ACCESS_H */
