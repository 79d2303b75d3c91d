/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_KINDS_H
#define LOCKLAB_KINDS_H

#include <locklab/algorithm.h>

const struct ll_kind *ll_kind_get(const char *name, struct module **owner);
bool ll_kind_at(u64 index, struct locklab_kind *description);

int ll_kinds_init(void);
void ll_kinds_exit(void);

#endif /* LOCKLAB_KINDS_H */
