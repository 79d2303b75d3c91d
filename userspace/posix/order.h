/* SPDX-License-Identifier: LGPL-2.1 */
/* --check-order: finds locks that are taken in orders that could deadlock. */
#ifndef LOCKLAB_POSIX_ORDER_H
#define LOCKLAB_POSIX_ORDER_H

#include "process.h"
#include "waiting.h"

void record_wanted(const struct binding *binding, bool read, const void *caller);
void record_acquired(const void *object, const struct binding *binding, bool read);
void record_released(const void *object);

/* A call that can give up cannot be part of a deadlock. */
static inline void order_wanted(const struct binding *binding, bool read,
				const struct patience *patience, const void *caller)
{
	if (settings.check_order && !patience->try && !patience->until)
		record_wanted(binding, read, caller);
}

static inline void order_acquired(const void *object, const struct binding *binding, bool read)
{
	if (settings.check_order)
		record_acquired(object, binding, read);
}

static inline void order_released(const void *object)
{
	if (settings.check_order)
		record_released(object);
}

#endif /* LOCKLAB_POSIX_ORDER_H */
