// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "result.h"

const char *verdict_name(enum verdict verdict)
{
	static const char *const names[] = {
		"ok", "irq-deadlock", "deadlock", "violation", "lost-updates",
	};

	return names[verdict];
}

enum verdict verdict_of(const struct outcome *trial)
{
	if (trial->stats.lost_updates)
		return LOST_UPDATES;
	if (trial->stats.violations)
		return VIOLATION;
	if (trial->deadlocked)
		return DEADLOCK;
	return trial->stats.irq_deadlocks ? IRQ_DEADLOCK : OK;
}

static double rate_of(const struct outcome *trial)
{
	return trial->elapsed_ns ? 1e9 * trial->passes / trial->elapsed_ns : 0;
}

static int by_rate(const void *a, const void *b)
{
	return (rate_of(a) > rate_of(b)) - (rate_of(a) < rate_of(b));
}

void result_conclude(struct result *result)
{
	struct outcome *trials = result->trials;
	unsigned int count = result->count;

	qsort(trials, count, sizeof(*trials), by_rate);
	result->slowest = rate_of(&trials[0]);
	result->fastest = rate_of(&trials[count - 1]);
	result->ops_per_sec = (rate_of(&trials[(count - 1) / 2]) + rate_of(&trials[count / 2])) / 2;

	/* A lock that failed once has failed. */
	result->shown = &trials[(count - 1) / 2];
	for (unsigned int i = 0; i < count; i++) {
		if (verdict_of(&trials[i]) > verdict_of(result->shown))
			result->shown = &trials[i];
		/* With statistics off, the loop's own count is the only one. */
		if (result->job.settings.level == LOCKLAB_LEVEL_OFF)
			trials[i].stats.acquisitions = trials[i].passes;
	}
	result->verdict = verdict_of(result->shown);
}

double result_spread(const struct result *result)
{
	return result->ops_per_sec > 0 ? (result->fastest - result->slowest) / result->ops_per_sec : 0;
}
