// SPDX-License-Identifier: GPL-2.0
/* Prints the rate of this x86 machine's time-stamp counter in kHz, however busy it is. */
#include <stdint.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#define TRIES	100
#define SPAN_US	5000

struct instant {
	uint64_t ticks;
	int64_t ns;
};

static int64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000LL + time.tv_nsec;
}

/* We may be preempted between the two clocks, so keep the try that took least time. */
static struct instant read_both(void)
{
	int64_t least = INT64_MAX;
	struct instant best = {};

	for (int i = 0; i < TRIES; i++) {
		int64_t from = now();
		uint64_t ticks = __builtin_ia32_rdtsc();
		int64_t took = now() - from;

		if (took < least) {
			least = took;
			best = (struct instant) { ticks, from + took / 2 };
		}
	}
	return best;
}

int main(void)
{
	struct instant first = read_both(), last;

	usleep(SPAN_US);
	last = read_both();
	printf("%.0f\n", 1e6 * (double)(last.ticks - first.ticks) / (double)(last.ns - first.ns));
	return 0;
}
