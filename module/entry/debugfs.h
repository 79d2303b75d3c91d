/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_DEBUGFS_H
#define LOCKLAB_DEBUGFS_H

#include "core/object.h"

void ll_debugfs_add(struct ll_object *object);
bool ll_debugfs_exists(void);

void ll_debugfs_init(void);
void ll_debugfs_exit(void);

#endif /* LOCKLAB_DEBUGFS_H */
