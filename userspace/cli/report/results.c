// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "front/message.h"
#include "results.h"

#define MAX_RESULTS	2000

static struct point *read_point(struct input record)
{
	struct point *point = allocate(1, sizeof(*point));
	struct input wait = { .file = record.file };
	double rate = input_figure(record, "ops_per_sec");

	if (input_has(record, "wait_ns"))
		wait = input_member(record, "wait_ns", json_type_object);
	*point = (struct point){
		.record = record,
		.verdict = input_text(record, "verdict"),
		.threads = input_figure(record, "threads"),
		.rate = rate,
		.slowest = input_figure_or(record, "ops_per_sec_min", rate),
		.fastest = input_figure_or(record, "ops_per_sec_max", rate),
		.fairness = input_figure_or(record, "fairness", UNKNOWN),
		.max_passed = input_figure_or(record, "max_passed", UNKNOWN),
		.wait_p50 = input_figure_or(wait, "p50", UNKNOWN),
		.wait_p99 = input_figure_or(wait, "p99", UNKNOWN),
		.wait_max = input_figure_or(record, "longest_wait_ns",
					    input_figure_or(wait, "max", UNKNOWN)),
	};
	if (point->threads < 1)
		die("%s: a result has no threads. Mend the file, or make it again", record.file);
	return point;
}

/* Of the machine's facts, more_threads_than_cpus depends on the run. */
static bool same_machine(struct input a, struct input b)
{
	static const char *const keys[] = { "kernel", "arch", "cpus", "emulated",
					    "more_cpus_than_cores", NULL };

	for (const char *const *key = keys; *key; key++)
		if (!json_object_equal(json_object_object_get(a.json, *key),
				       json_object_object_get(b.json, *key)))
			return false;
	return true;
}

/* The other options are for one family each, and must not keep families apart. */
static bool same_load(struct input a, struct input b)
{
	static const char *const keys[] = { "time_ns", "iterations", "hold_ns", "think_ns",
					    "irq_rate_hz", NULL };

	for (const char *const *key = keys; *key; key++)
		if (input_figure_or(a, *key, 0) != input_figure_or(b, *key, 0))
			return false;
	return json_object_equal(json_object_object_get(a.json, "stats"),
				 json_object_object_get(b.json, "stats"));
}

static struct experiment *experiment_for(struct experiment **link, struct input machine,
					 struct input record)
{
	struct input options = { .file = record.file };

	if (input_has(record, "options"))
		options = input_member(record, "options", json_type_object);
	for (; *link; link = &(*link)->next)
		if (same_machine((*link)->machine, machine) && same_load((*link)->options, options))
			return *link;

	*link = allocate(1, sizeof(**link));
	(*link)->machine = machine;
	(*link)->options = options;
	(*link)->cpus = input_figure(machine, "cpus");
	return *link;
}

static void credit_file(struct experiment *experiment, const char *file)
{
	char *before = experiment->files;

	experiment->files = format("%s%s%s", before ?: "", before ? ", " : "", basename(file));
	free(before);
}

static bool same_subject(const struct series *a, const struct series *b)
{
	return !strcmp(a->kind, b->kind) && !strcmp(a->path, b->path) &&
	       !strcmp(a->context, b->context);
}

static bool same_options(const struct point *a, const struct point *b)
{
	return json_object_equal(json_object_object_get(a->record.json, "options"),
				 json_object_object_get(b->record.json, "options"));
}

/* A second measurement of the same thing starts a line of its own. */
static struct series *series_for(struct experiment *experiment, const struct point *point)
{
	struct series **link, wanted = {
		.kind = input_text(point->record, "kind"),
		.path = input_text(point->record, "path"),
		.context = input_text(point->record, "context"),
		.index = experiment->series_count,
	};

	for (link = &experiment->series; *link; link = &(*link)->next)
		if (same_subject(*link, &wanted) && same_options((*link)->points, point) &&
		    !point_at(*link, point->threads))
			return *link;

	*link = allocate(1, sizeof(**link));
	**link = wanted;
	experiment->series_count++;
	return *link;
}

void add_results(struct experiment **list, struct input document)
{
	struct input machine = input_member(document, "machine", json_type_object);
	struct input results = input_member(document, "results", json_type_array);
	const struct experiment *credited = NULL;

	if (!input_length(results))
		die("%s has no results: its run ended before the first. Run it again",
		    document.file);
	if (input_length(results) > MAX_RESULTS)
		die("%s has more than %d results, too many to plot. Split the run",
		    document.file, MAX_RESULTS);

	for (size_t i = 0; i < input_length(results); i++) {
		struct point *point = read_point(input_item(results, i));
		struct experiment *experiment = experiment_for(list, machine, point->record);
		struct point **link = &series_for(experiment, point)->points;

		while (*link && (*link)->threads < point->threads)
			link = &(*link)->next;
		point->next = *link;
		*link = point;

		if (experiment != credited)
			credit_file(experiment, document.file);
		credited = experiment;
	}
}

static void extend_label(struct series *series, const char *detail)
{
	char *before = series->label;

	series->label = format("%s, %s", before, detail);
	free(before);
}

void label_series(struct experiment *experiment)
{
	for (struct series *series = experiment->series; series; series = series->next) {
		bool paths = false, twins = false;

		for_each_series(other, experiment) {
			paths |= strcmp(other->path, series->path) != 0;
			twins |= other != series && same_subject(other, series);
		}
		series->label = format("%s", series->kind);
		if (paths)
			extend_label(series, series->path);
		if (strcmp(series->context, "plain") != 0)
			extend_label(series, series->context);
		if (twins)
			extend_label(series, basename(series->points->record.file));
	}
}

const struct point *point_at(const struct series *series, double threads)
{
	for_each_point(point, series)
		if (point->threads == threads)
			return point;
	return NULL;
}

bool point_is_ok(const struct point *point)
{
	return !strcmp(point->verdict, "ok");
}

double most_threads(const struct experiment *experiment, double limit)
{
	double most = 0;

	for_each_series(series, experiment)
		for_each_point(point, series)
			if (point->threads > most && point->threads <= limit)
				most = point->threads;
	return most;
}
