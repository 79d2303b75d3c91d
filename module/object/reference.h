/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_REFERENCE_H
#define LOCKLAB_REFERENCE_H

#include "core/object.h"

void ll_object_put(struct ll_object *object);
bool ll_object_is_mine(const struct ll_object *object);
void ll_object_describe(const struct ll_object *object, struct locklab_object *description);

#endif /* LOCKLAB_REFERENCE_H */
