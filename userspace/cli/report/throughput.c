// SPDX-License-Identifier: GPL-2.0
/* Throughput: lines against the number of threads, or bars if there was only one number. */
#include <math.h>
#include <stdlib.h>

#include "front/message.h"
#include "gnuplot.h"
#include "plots.h"
#include "table.h"

#define TITLE		"Throughput"
#define AXIS		"operations a second"
#define LABEL_ROOM	28
#define CAPTION_ROOM	110

/* On a logarithmic axis, a run that made no pass at all needs somewhere to be. */
#define LEAST_RATE	1.0

struct range {
	double low;
	double high;
};

static struct range range_of_rates(const struct experiment *experiment)
{
	struct range range = { INFINITY, LEAST_RATE };

	for_each_series(series, experiment) {
		for_each_point(point, series) {
			range.low = fmin(range.low, fmax(point->slowest, LEAST_RATE));
			range.high = fmax(range.high, point->fastest);
		}
	}
	return range;
}

static void set_caption(struct plot *plot, const char *caption)
{
	if (caption)
		fprintf(plot->script, "set title %s\n", plot_label(plot, caption, CAPTION_ROOM));
}

static void set_thread_axis(FILE *script, const struct experiment *experiment)
{
	double most = most_threads(experiment, INFINITY), least = most, threads = most;

	fputs("set logscale x 2\nset xlabel 'threads'\nunset mxtics\nset xtics (", script);
	while (threads) {
		fprintf(script, "%s%.0f", threads == most ? "" : ", ", threads);
		least = threads;
		threads = most_threads(experiment, nextafter(threads, 0));
	}
	fprintf(script, ")\nset xrange [%f:%f]\n", least / 1.12, most * 1.12);

	if (most <= experiment->cpus)
		return;
	fprintf(script, "set object rect from first %f, graph 0 to graph 1, 1 behind %s\n",
		fmax(experiment->cpus, least / 1.12), "fc rgb '#f1f1f1' fs solid noborder");
	fputs("set label 'more threads than CPUs' at graph 0.99, 0.96 right tc rgb '#555555'\n",
	      script);
}

/* Over a wide range the slow kinds would all lie on the axis, unless it is logarithmic. */
static void set_rate_axis(FILE *script, struct range range)
{
	if (range.high < 10 * range.low) {
		fprintf(script, "set yrange [0:%f]\nset format y '%%.1s%%c'\nset ylabel '%s'\n",
			range.high * 1.15, AXIS);
		return;
	}
	fprintf(script, "set logscale y\nset yrange [%f:%f]\nset format y '%%.0s%%c'\n",
		range.low / 1.6, range.high * 2.2);
	fputs("set ylabel '" AXIS " (logarithmic)'\n", script);
	if (range.high < 1000 * range.low)
		fputs("set for [e = 0:12] for [m in '2 5'] ytics add (m * 10.0**e)\n", script);
}

static void print_points(FILE *script, const struct series *series)
{
	fprintf(script, "$s%u << END\n", series->index);
	for_each_point(point, series)
		fprintf(script, "%f %f %f %f\n", point->threads, fmax(point->rate, LEAST_RATE),
			fmax(point->slowest, LEAST_RATE), fmax(point->fastest, LEAST_RATE));
	fputs("END\n", script);
}

/* A wrong lock is often the fastest, and must not pass for the best. */
static const char *label_for(struct plot *plot, const struct series *series)
{
	const char *warning = "", *stand_in;
	char *text;

	for_each_point(point, series)
		if (!point_is_ok(point))
			warning = "FAILED: ";
	text = format("%s%s", warning, series->label);
	stand_in = plot_label(plot, text, LABEL_ROOM);
	free(text);
	return stand_in;
}

/* Draws as many series as there are styles, and returns the next. */
static const struct series *plot_lines(FILE *page, const struct experiment *experiment,
				       const struct series *first, const char *caption)
{
	const struct series *end = first;
	struct plot plot;

	plot_begin(&plot, 420);
	set_caption(&plot, caption);
	set_thread_axis(plot.script, experiment);
	set_rate_axis(plot.script, range_of_rates(experiment));
	for (; end && end->index < first->index + LINE_STYLES; end = end->next)
		print_points(plot.script, end);

	fputs("plot ", plot.script);
	for (const struct series *series = first; series != end; series = series->next) {
		unsigned int style = series->index % LINE_STYLES + 1;

		fprintf(plot.script, "%s$s%u with yerrorbars ls %u dt 1 lw 1 ps 0 notitle, ",
			series == first ? "" : ", ", series->index, style);
		fprintf(plot.script, "$s%u with linespoints ls %u title %s", series->index, style,
			label_for(&plot, series));
	}
	fputc('\n', plot.script);
	plot_end(&plot, page, TITLE);
	return end;
}

static void plot_bars(FILE *page, const struct experiment *experiment, const char *caption)
{
	struct plot plot;

	plot_begin(&plot, (caption ? 130 : 90) + 30 * experiment->series_count);
	set_caption(&plot, caption);
	fprintf(plot.script, "set xrange [0:%f]\nset yrange [%u - 0.4:-0.6]\n",
		range_of_rates(experiment).high * 1.12, experiment->series_count);
	fprintf(plot.script, "set xlabel '" AXIS ", with %.0f thread%s'\n",
		experiment->series->points->threads,
		experiment->series->points->threads == 1 ? "" : "s");
	fputs("set format x '%.1s%c'\nset grid noytics\nset ytics ()\nunset key\n", plot.script);

	for_each_series(series, experiment) {
		char *rate = format_rate(series->points->rate);

		fprintf(plot.script, "set ytics add (%s %u)\n", label_for(&plot, series),
			series->index);
		fprintf(plot.script, "set label '%s' at %f, %u offset 0.6, 0\n", rate,
			series->points->fastest, series->index);
		free(rate);
	}
	fputs("$bars << END\n", plot.script);
	for_each_series(series, experiment)
		fprintf(plot.script, "%f %u %f %f\n", series->points->rate, series->index,
			series->points->slowest, series->points->fastest);
	fputs("END\nset style fill solid noborder\n"
	      "plot $bars using ($1 / 2):2:($1 / 2):(0.33) with boxxyerror lc rgb '" SKY_BLUE "', \\\n"
	      "$bars with xerrorbars lc rgb 'black' ps 0\n", plot.script);
	plot_end(&plot, page, TITLE);
}

void plot_throughput(FILE *page, const struct experiment *experiment, const char *caption)
{
	const struct series *next = experiment->series;

	if (!most_threads(experiment, nextafter(most_threads(experiment, INFINITY), 0))) {
		plot_bars(page, experiment, caption);
		return;
	}
	if (caption && experiment->series_count > LINE_STYLES)
		die("one picture has room for %d lines, and these results have %u. Run fewer kinds, or write a page: -o FILE.html",
		    LINE_STYLES, experiment->series_count);
	while (next)
		next = plot_lines(page, experiment, next, caption);
}
