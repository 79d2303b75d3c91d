/* SPDX-License-Identifier: GPL-2.0 */
/* Results from files, sorted into what may share a plot. */
#ifndef LOCKLAB_REPORT_RESULTS_H
#define LOCKLAB_REPORT_RESULTS_H

#include "input.h"

/* One kind with one number of threads. A figure may be UNKNOWN. */
struct point {
	struct point *next;		/* has more threads */
	struct input record;
	const char *verdict;
	double threads;
	double rate;
	double slowest;
	double fastest;
	double fairness;
	double max_passed;
	double wait_p50;
	double wait_p99;
	double wait_max;
};

/* A line in a plot. */
struct series {
	struct series *next;
	struct point *points;
	const char *kind;
	const char *path;
	const char *context;
	char *label;
	unsigned int index;
};

/* All that was measured on one machine with the same options. */
struct experiment {
	struct experiment *next;
	struct series *series;
	unsigned int series_count;
	struct input machine;
	struct input options;
	double cpus;
	char *files;
};

#define for_each_series(each, experiment) \
	for (const struct series *each = (experiment)->series; each; each = each->next)
#define for_each_point(each, of) \
	for (const struct point *each = (of)->points; each; each = each->next)

/* @document must outlive the list. */
void add_results(struct experiment **list, struct input document);

/* Once all files are in: gives each series a label that tells it from the others. */
void label_series(struct experiment *experiment);

const struct point *point_at(const struct series *series, double threads);
bool point_is_ok(const struct point *point);

/* The highest thread count that is not above @limit, or 0. */
double most_threads(const struct experiment *experiment, double limit);

#endif /* LOCKLAB_REPORT_RESULTS_H */
