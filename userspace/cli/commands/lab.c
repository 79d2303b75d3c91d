// SPDX-License-Identifier: GPL-2.0
/* locklab lab list|start|grade */
#include <stdlib.h>
#include <string.h>

#include <locklab/words.h>

#include "lab/grade.h"
#include "lab/marks.h"
#include "lab/start.h"
#include "table.h"

static int list_main(const struct arguments *args)
{
	json_object *document = document_new(), *records = put_array(document, "labs");
	struct table *table = table_new(">LAB|NAME|>POINTS|TITLE");

	for (size_t i = 0; lab_at(i); i++) {
		const struct lab *lab = lab_at(i);
		json_object *record = append_record(records), *files;

		put_count(record, "number", lab->number);
		put_text(record, "name", lab->name);
		put_text(record, "title", lab->title);
		put_count(record, "max_score", lab->points);
		files = put_array(record, "files");
		for (size_t j = 0; j < lab->file_count; j++)
			json_object_array_add(files, json_object_new_string(lab->files[j]));

		table_cell(table, "%u", lab->number);
		table_cell(table, "%s", lab->name);
		table_cell(table, "%u", lab->points);
		table_cell(table, "%s", lab->title);
	}
	if (output_option(args) == AS_TABLE)
		table_print(table);
	document_print(document, records, output_option(args));
	return EXIT_HELD;
}

static int start_main(const struct arguments *args)
{
	const struct lab *lab = lab_named(args->operands[1]);
	const char *folder = args->operand_count > 2 ? args->operands[2] : lab->name;

	if (!*folder)
		die("the folder's name is empty");
	start_lab(lab, folder);
	return EXIT_HELD;
}

static int status_of(const struct submission *submission)
{
	if (submission->error) {
		say("%s is not graded: %s", submission->path, submission->error);
		return EXIT_USAGE;
	}
	return score_of(submission) == submission->lab->points ? EXIT_HELD : EXIT_FAILED;
}

static int grade_main(const struct arguments *args)
{
	const char *name = option(args, "--lab"), *gradescope = option(args, "--gradescope");
	uint64_t limit = duration_option(args, "--time-limit", 60 * NSEC_PER_SEC);
	const struct terms terms = {
		.kernel = option(args, "--kernel"),
		.seconds = limit / NSEC_PER_SEC,
		.trusted = option(args, "--trusted"),
	};
	enum output output = output_option(args);
	size_t count = args->operand_count - 1;
	struct submission *submissions;
	int status = EXIT_HELD;

	if (limit < NSEC_PER_SEC || limit > 3600 * NSEC_PER_SEC)
		die("--time-limit is from 1s to 60min");
	if (gradescope && count > 1)
		die("--gradescope describes one submission, not %zu", count);

	submissions = allocate(count, sizeof(*submissions));
	for (size_t i = 0; i < count; i++)
		open_submission(&submissions[i], args->operands[i + 1], name ? lab_named(name) : NULL);
	grade_submissions(submissions, count, &terms);

	print_marks(submissions, count, output);
	fflush(stdout);
	for (size_t i = 0; i < count; i++) {
		int own = status_of(&submissions[i]);

		status = own > status ? own : status;
	}
	if (gradescope && !submissions->error)
		write_gradescope(submissions, gradescope);
	free(submissions);
	return status;
}

static const struct action {
	const char *name;
	const char *usage;
	size_t least, most;		/* operands, after the action's name */
	size_t options;			/* how many of the command's it takes, from the first */
	int (*main)(const struct arguments *args);
} actions[] = {
	{ "list", "[--json|--csv]", 0, 0, 3, list_main },
	{ "start", "NAME|NUMBER [DIR]", 1, 2, 1, start_main },
	{ "grade", "DIR... [OPTION]...", 1, SIZE_MAX, MAX_OPTIONS, grade_main },
};

#define ACTIONS	(sizeof(actions) / sizeof(*actions))

static int lab_main(const struct arguments *args)
{
	const char *names[ACTIONS], *own = getenv("LOCKLAB_LABS");
	const struct action *action;

	for (size_t i = 0; i < ACTIONS; i++)
		names[i] = actions[i].name;
	action = &actions[parse_name("lab command", args->operand, names, ACTIONS, NULL)];
	if (args->operand_count - 1 < action->least || args->operand_count - 1 > action->most)
		die("usage: locklab lab %s %s", action->name, action->usage);
	for (size_t i = action->options; i < MAX_OPTIONS; i++)
		if (args->values[i])
			die("'lab %s' does not take %s", action->name, lab_command.options[i].name);

	load_labs(option(args, "--labs") ?: (own && *own ? own : NULL));
	return action->main(args);
}

const struct command lab_command = {
	.name		= "lab",
	.summary	= "List, start and grade the course labs",
	.usage		= "list | start NAME|NUMBER [DIR] | grade DIR... [OPTION]...",
	.details	= "start makes a working folder, and overwrites no file.\n"
			  "grade runs what was handed in inside throwaway guests. It exits 0 if all\n"
			  "have full marks, 1 if not, and 2 if one could not be graded.\n",
	.operand	= "list, start or grade",
	.many_operands	= true,
	.options	= {
		{ "--labs", "DIR", "Your own folder of labs (default: $LOCKLAB_LABS)" },
		JSON_OPTION,
		CSV_OPTION,
		{ "--lab", "NAME", "Which lab to grade (default: the one whose files are there)" },
		{ "--gradescope", "FILE", "Also write Gradescope's results.json" },
		{ "--time-limit", "D", "For each check (default 60s)" },
		{ "--kernel", "NAME|DIR", "The guest's kernel, as for locklab-vm" },
		{ "--trusted", NULL, "For your own code only: check it here, and share guests" },
	},
	.main		= lab_main,
};
