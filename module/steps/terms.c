// SPDX-License-Identifier: GPL-2.0
/* Deadlines, from the caller's clock to the kernel's. */
#include <linux/time_namespace.h>

#include "terms.h"

/* A container can have its own idea of CLOCK_MONOTONIC. Never returns 0. */
u64 ll_kernel_deadline(u64 deadline_ns)
{
	struct timespec64 offset = {};

	timens_add_monotonic(&offset);
	/* Half the range, 146 years, leaves room for any offset. */
	deadline_ns = min_t(u64, deadline_ns, KTIME_MAX / 2);
	return max_t(s64, (s64)deadline_ns - timespec64_to_ns(&offset), 1);
}
