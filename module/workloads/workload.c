// SPDX-License-Identifier: GPL-2.0
/* Which workload judges which family. Also built for native threads. */
#include "workload.h"

const struct ll_workload *ll_workload_of(const struct ll_kind *kind,
					 const struct ll_config *config)
{
	switch (kind->family) {
	case LOCKLAB_FAMILY_LOCK:
		return kind->increment ? &ll_atomic_workload : &ll_lock_workload;
	case LOCKLAB_FAMILY_SEMAPHORE:
		return config->value == 1 ? &ll_one_permit_workload : &ll_permits_workload;
	case LOCKLAB_FAMILY_RWLOCK:
		return &ll_rwlock_workload;
	case LOCKLAB_FAMILY_COND:
		return &ll_cond_workload;
	case LOCKLAB_FAMILY_MONITOR:
		return &ll_monitor_workload;
	case LOCKLAB_FAMILY_BARRIER:
		return &ll_barrier_workload;
	case LOCKLAB_FAMILY_EVENT_COUNTER:
		return &ll_event_counter_workload;
	case LOCKLAB_FAMILY_MAILBOX:
		return &ll_mailbox_workload;
	}
	return NULL;
}
