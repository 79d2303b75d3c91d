// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "catalogue.h"
#include "front/message.h"
#include "lessons.h"
#include "markup.h"
#include "table.h"

/* Wide enough that a short run's noise teaches nothing. */
#define COLLAPSE	4.0
#define WELL_AHEAD	1.5
#define MUCH_OVERTAKEN	10.0
#define UNEVEN		0.9

/* A kind that we do not know, such as a student's, claims nothing. */
static bool claims(const struct series *series, unsigned int claim)
{
	for (size_t i = 0; kind_at(i); i++)
		if (!strcmp(kind_at(i)->declared.name, series->kind))
			return kind_at(i)->declared.claims & claim;
	return false;
}

void tell_of_failures(FILE *page, const struct experiment *experiment)
{
	for_each_series(series, experiment) {
		for_each_point(point, series) {
			if (point_is_ok(point))
				continue;
			print_element(page, "p class=warning",
				      "%s failed with %.0f thread%s: %s. However fast it is, that speed counts for nothing.",
				      series->label, point->threads, point->threads == 1 ? "" : "s",
				      point->verdict);
			break;
		}
	}
}

static bool only_spins(const struct point *point)
{
	return input_figure_or(point->record, "sleeps", 0) == 0;
}

static void tell_if_collapsed(FILE *page, const struct series *series, double cpus)
{
	const struct point *before = NULL, *after = NULL;
	char *from, *to;

	for_each_point(point, series) {
		if (point->threads <= cpus)
			before = point;
		else if (!after || point->rate < after->rate)
			after = point;
	}
	/* From one thread to many, any lock slows down for quite another reason. */
	if (!before || !after || (before->threads == 1 && cpus > 1) || !point_is_ok(after) ||
	    !only_spins(after) || after->rate * COLLAPSE > before->rate)
		return;

	from = format_rate(before->rate);
	to = format_rate(after->rate);
	print_element(page, "p class=lesson",
		      "%s collapses with more threads than CPUs: from %s operations a second with %.0f to %s with %.0f. It is a FIFO spin lock, so it must go to the next in line even when that thread is not running, and the others spin until the scheduler runs it.",
		      series->label, from, before->threads, to, after->threads);
	free(from);
	free(to);
}

void tell_of_collapse(FILE *page, const struct experiment *experiment)
{
	for_each_series(series, experiment)
		if (claims(series, LOCKLAB_CLAIM_FIFO))
			tell_if_collapsed(page, series, experiment->cpus);
}

/* The fastest sound lock that does, or does not, promise each waiter its turn. */
static const struct series *fastest(const struct experiment *experiment, double threads, bool fair)
{
	const struct series *best = NULL;

	for_each_series(series, experiment) {
		const struct point *point = point_at(series, threads);

		if (point && point_is_ok(point) && point->rate > 0 &&
		    claims(series, LOCKLAB_CLAIM_MUTUAL_EXCLUSION) &&
		    claims(series, LOCKLAB_CLAIM_STARVATION_FREE) == fair &&
		    (!best || point->rate > point_at(best, threads)->rate))
			best = series;
	}
	return best;
}

static char *sign_of_unfairness(const struct point *unfair, const struct point *fair)
{
	if (fair->max_passed != UNKNOWN &&
	    unfair->max_passed > MUCH_OVERTAKEN * fmax(fair->max_passed, fair->threads))
		return format("one of its waiters was overtaken %.0f times, against %.0f",
			      unfair->max_passed, fair->max_passed);
	if (unfair->fairness != UNKNOWN && unfair->fairness < UNEVEN * fair->fairness)
		return format("its fairness is %.3f, against %.3f", unfair->fairness,
			      fair->fairness);
	return NULL;
}

static bool tell_if_bought(FILE *page, const struct experiment *experiment, double threads)
{
	const struct series *unfair = fastest(experiment, threads, false);
	const struct series *fair = fastest(experiment, threads, true);
	double lead;
	char *sign;

	if (!unfair || !fair || strcmp(unfair->path, fair->path) != 0)
		return false;
	lead = point_at(unfair, threads)->rate / point_at(fair, threads)->rate;
	if (lead < WELL_AHEAD)
		return false;
	sign = sign_of_unfairness(point_at(unfair, threads), point_at(fair, threads));
	if (!sign)
		return false;

	print_element(page, "p class=lesson",
		      "%s buys its throughput with unfairness. With %.0f threads it is %.1f times as fast as %s, but %s. A thread that takes the lock again at once has it in its own cache and needs no hand-off, while the others wait.",
		      unfair->label, threads, lead, fair->label, sign);
	free(sign);
	return true;
}

/* With a CPU for each thread the scheduler has no part in it, so look there first. */
void tell_of_unfairness(FILE *page, const struct experiment *experiment)
{
	double fitting = most_threads(experiment, experiment->cpus);

	if (fitting < 2 || !tell_if_bought(page, experiment, fitting))
		tell_if_bought(page, experiment, most_threads(experiment, INFINITY));
}

static bool ran_mostly_alone(const struct point *point)
{
	double acquisitions = input_figure_or(point->record, "acquisitions", 0);

	return point->fairness != UNKNOWN && point->fairness < UNEVEN &&
	       input_figure_or(point->record, "contended", acquisitions) < acquisitions / 2;
}

void tell_of_lone_runner(FILE *page, const struct experiment *experiment)
{
	for_each_series(series, experiment) {
		for_each_point(point, series) {
			if (!claims(series, LOCKLAB_CLAIM_FIFO) || !ran_mostly_alone(point))
				continue;
			print_element(page, "p class=lesson",
				      "%s is FIFO, and yet its shares with %.0f threads are uneven. FIFO orders only the threads that are waiting, and most of these acquisitions found nobody there: one thread ran alone while the others were not running. A longer run on an idle machine evens that out.",
				      series->label, point->threads);
			return;
		}
	}
}
