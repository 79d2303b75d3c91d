/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CHECK_HOOKS_H
#define CHECK_HOOKS_H

#include "local.h"

/* A struct ll_cell is its value, and then a bit for each thread that has a link. */
#define LINK_OF(thread)	(0x100UL << (thread))

/* What the store or update @op makes of @old. */
u64 updated(const struct op *op, u64 old);

/* Every load of a FILE.so from version 1.0, whose loads did not say their order. */
u64 ll_model_load(const volatile void *address, size_t size);

__attribute__((noreturn)) void stray_access(const void *site, const volatile void *address);

#endif /* CHECK_HOOKS_H */
