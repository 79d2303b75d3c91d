/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_REPORT_H
#define LOCKLAB_REPORT_H

#include "core/object.h"

/* An object's statistics at one time. The ioctls and debugfs both show this. */
struct ll_report {
	struct locklab_stats stats;
	struct locklab_thread threads[];	/* stats.threads of them */
};

struct ll_report *ll_report_take(struct ll_object *object);
int ll_report_mirror(struct ll_object *object, const struct locklab_mirror *args);
int ll_report_reset(struct ll_object *object);
bool ll_report_finalize(struct ll_object *object);

#endif /* LOCKLAB_REPORT_H */
