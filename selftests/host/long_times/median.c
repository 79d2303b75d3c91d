// SPDX-License-Identifier: GPL-2.0
/* Prints the median that a meter gives for waits of so many milliseconds. */
#include <stdio.h>
#include <stdlib.h>

#include "measure/totals.h"

#define MSEC	1000000ULL

int main(int argc, char **argv)
{
	static u64 buckets[LOCKLAB_BUCKETS];
	static struct locklab_stats stats;
	static struct ll_arena arena;
	static struct ll_meter meter = { .arena = &arena, .wait_buckets = buckets };

	for (int i = 1; i < argc; i++) {
		ll_meter_waited(&meter, 0, 0);
		meter.hold_from_ns = strtoull(argv[i], NULL, 10) * MSEC;
		ll_meter_granted(&meter);
	}
	ll_stats_add(&stats, &meter);
	ll_stats_add_arena(&stats, &arena);
	ll_stats_finish(&stats, 0, NULL, 0);
	printf("%llu\n", stats.wait_ns.p50 / MSEC);
	return 0;
}
