/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_MAPPING_H
#define LOCKLAB_MAPPING_H

#include "entry/client.h"

struct vm_area_struct;

int ll_mapping_create(struct ll_object *object);
void ll_mapping_free(struct ll_object *object);
int ll_mapping_map(struct ll_client *client, struct vm_area_struct *vma);
void ll_mapping_add_counts(const struct ll_object *object, struct locklab_stats *stats);
void ll_mapping_reset_counts(struct ll_object *object);

#endif /* LOCKLAB_MAPPING_H */
