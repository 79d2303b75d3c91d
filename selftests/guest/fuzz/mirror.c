// SPDX-License-Identifier: GPL-2.0
/* Moves on a mirror. Its figures come back in statistics, and must not look like kernel addresses. */
#include <stdatomic.h>

#include "fuzz.h"

#define ROWS	4

static _Atomic int mirror;

MOVE(create_mirror, 1)
{
	int handle = submit(CREATE("two-phase", .flags = LOCKLAB_CREATE_MIRROR));

	if (handle > 0)
		call(CLOSE(atomic_exchange(&mirror, handle)));
	return handle;
}

/* It does not go through submit(), which could point it at any memory of ours. */
MOVE(send_figures, 2)
{
	struct locklab_stats stats = {
		.measured = one_in(10) ? below(16) : LOCKLAB_MEASURED_COUNTS | LOCKLAB_MEASURED_TIMES,
		.acquisitions = below(1000), .wait_ns.count = below(1000), .wait_ns.max = below(1000),
	};
	struct locklab_thread rows[ROWS] = {};

	stats.wait_ns.buckets[below(LOCKLAB_BUCKETS)] = below(1000);
	for (int i = 0; i < ROWS; i++)
		rows[i] = (struct locklab_thread){
			.comm = { below(256) }, .tid = some_number(200), .waiting_ns = below(1000),
			.state = one_in(40) ? odd_number() : below(LOCKLAB_THREAD_GONE + 1),
		};
	return raw_call(LOCKLAB_IOC_MIRROR, &(struct locklab_mirror){
		.handle = one_in(10) ? some_handle(ANY_FAMILY) : mirror,
		.flags = one_in(40), .reserved = one_in(40),
		.stats = one_in(20) ? 0 : (uintptr_t)&stats, .threads = one_in(20) ? 0 : (uintptr_t)rows,
		.stats_size = one_in(10) ? below(sizeof(stats)) : sizeof(stats),
		.thread_size = sizeof(*rows), .count = one_in(20) ? ~0U : below(ROWS + 1),
	});
}
