/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_MAPPING_H
#define LOCKLAB_MAPPING_H

#include "core/object.h"

struct ll_page_counts {
	u64 acquisitions, contended, spins, failed_tries, timeouts;
};

struct ll_mapping {
	struct locklab_page *page;
	/* The counts at the last reset. We cannot zero them under the lock's users. */
	struct ll_page_counts base;
};

int ll_mapping_create(struct ll_object *object);
void ll_mapping_free(struct ll_object *object);
void ll_mapping_add_counts(const struct ll_object *object, struct locklab_stats *stats);
void ll_mapping_reset_counts(struct ll_object *object);

#endif /* LOCKLAB_MAPPING_H */
