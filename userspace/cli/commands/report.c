// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "command.h"
#include "report/page.h"
#include "report/plots.h"

static bool ends_in(const char *file, const char *ending)
{
	return !strcasecmp(strrchr(file, '.') ?: "", ending);
}

static void refuse_to_overwrite(const char *input, const char *output)
{
	struct stat in, out;

	if (!stat(input, &in) && !stat(output, &out) && S_ISREG(out.st_mode) &&
	    in.st_dev == out.st_dev && in.st_ino == out.st_ino)
		die("the report would overwrite %s, which it is made from. Give -o another name",
		    input);
}

static void print_picture(FILE *page, const struct experiment *experiments)
{
	char *caption;

	if (!experiments || experiments->next)
		die("an SVG file is one throughput plot, of results from one machine with the same options. For anything else write a page: -o FILE.html");
	caption = describe_machine(experiments->machine);
	plot_throughput(page, experiments, caption);
	free(caption);
}

static void print_page(FILE *page, const struct experiment *experiments,
		       const struct input *documents, size_t count)
{
	begin_page(page);
	for (; experiments; experiments = experiments->next)
		print_experiment(page, experiments);
	for (size_t i = 0; i < count; i++)
		if (!input_has(documents[i], "results"))
			print_trace(page, documents[i]);
	end_page(page);
}

static void save(const char *file, const char *text)
{
	FILE *stream = fopen(file, "we");

	if (!stream || fputs(text, stream) < 0 || fclose(stream))
		die("cannot write %s: %s", file, strerror(errno));
}

static int report_main(const struct arguments *args)
{
	/* Static, as they live until the program ends. */
	static struct experiment *experiments;
	static struct input *documents;
	const char *output = option(args, "-o");
	FILE *page;
	size_t size;
	char *text;

	if (!output)
		die("report needs a file to write, as in '-o report.html'");
	if (ends_in(output, ".json"))
		die("-o names the page to write, and %s looks like an input. Give -o FILE.html",
		    output);

	documents = allocate(args->operand_count, sizeof(*documents));
	for (size_t i = 0; i < args->operand_count; i++) {
		refuse_to_overwrite(args->operands[i], output);
		documents[i] = input_load(args->operands[i]);
		if (input_has(documents[i], "results"))
			add_results(&experiments, documents[i]);
	}
	for (struct experiment *each = experiments; each; each = each->next)
		label_series(each);

	/* An earlier report is replaced only once the new one is whole. */
	page = open_memstream(&text, &size);
	if (!page)
		die("out of memory");
	if (ends_in(output, ".svg"))
		print_picture(page, experiments);
	else
		print_page(page, experiments, documents, args->operand_count);
	if (fclose(page))
		die("out of memory");
	save(output, text);
	free(text);
	return EXIT_HELD;
}

const struct command report_command = {
	.name		= "report",
	.summary	= "Plot results and traces on one self-contained page",
	.usage		= "FILE.json... -o FILE.html",
	.details	= "The files come from 'locklab run --json' and 'locklab trace'.\n"
			  "It needs gnuplot, and no module.\n",
	.operand	= "a result or trace file",
	.many_operands	= true,
	.options	= {
		{ "-o", "FILE", "The page to write; FILE.svg gets the throughput plot alone" },
	},
	.main		= report_main,
};
