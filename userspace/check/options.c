// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "front/arguments.h"
#include "search/graph.h"
#include "options.h"

#define SHARED_OPTIONS									\
	{ "--threads", "N", "1 to 8 (default 2 for a lock, otherwise 3)" },		\
	{ "--memory", "MODEL", "sc (default), tso or pso" },				\
	{ "--give-up", NULL, "Let waiters give up at any wait step, and try too" },	\
	JSON_OPTION

#define MEMORY_HELP									\
	"Under sc all stores have one order, tso has store buffers, and under pso the\n" \
	"stores in a buffer also pass each other.\n\n"

static const struct command check_command = {
	.name		= "check",
	.summary	= "Explore every interleaving, and show the shortest that fails",
	.usage		= "KIND|FILE.c|FILE.so [OPTION]...",
	.details	= MEMORY_HELP
			  "Exits 1 if exclusion, deadlock freedom or a claimed property fails, or the code\n"
			  "goes wrong; 2 if the search was cut short.\n",
	.operand	= "a kind or a file",
	.options	= {
		SHARED_OPTIONS,
		{ "--passes", "N", "Calls by each thread (default 2, more for starvation)" },
		{ "--max-states", "N", "Stop there, and say unknown (default: at 700 MiB)" },
		{ "--compile", "FILE.so", "Only compile, to check where there is no compiler" },
	},
};

static const struct command step_command = {
	.name		= "step",
	.summary	= "Show one interleaving. With none of the first four options, you choose",
	.usage		= "KIND|FILE.c|FILE.so|EXAMPLE [OPTION]...",
	.details	= MEMORY_HELP
			  "A step is a thread's number, which may follow a letter:\n"
			  "  f0   T0's oldest buffered store reaches memory (ff0: the second oldest)\n"
			  "  x0   T0 is told to give up at its wait step\n"
			  "  n0   T0 finds no spin budget left\n"
			  "  t0   T0 starts another call than the usual: try, post, read, signal, send,\n"
			  "       broadcast or advance, by its first letter; l awaits a later value\n"
			  "The steps after a + repeat for ever.\n\n"
			  "Examples: lost-update, cas-increment, data-then-flag, parent-child, philosophers\n"
			  "and the others in examples.md\n",
	.operand	= "a kind or a file",
	.options	= {
		{ "--schedule", "STEPS", "Follow these, such as 0011" },
		{ "--interval", "N", "Switch threads every N steps" },
		{ "--random", NULL, "Choose at random" },
		{ "--seed", "N", "Choose at random, the same way each time" },
		{ "--passes", "N", "Calls by each thread, for those three (default 2)" },
		{ "--max-steps", "N", "Where they stop (default 1000)" },
		{ "--hide-values", NULL, "Print ? for each value, to predict it first" },
		SHARED_OPTIONS,
	},
};

static const char *const memory_names[] = { [LL_SC] = "sc", [LL_TSO] = "tso", [LL_PSO] = "pso" };

void options_parse(struct options *options, char **argv)
{
	struct arguments args;

	read_arguments(strcmp(argv[0], "check") ? &step_command : &check_command, argv + 1, &args);
	*options = (struct options) {
		.name		= args.operand,
		.threads	= count_option(&args, "--threads", 1, MAX_THREADS, 0),
		.passes		= count_option(&args, "--passes", 1, MAX_PASSES, 0),
		.memory		= option(&args, "--memory"),
		.json		= option(&args, "--json"),
		.give_up	= option(&args, "--give-up"),
		.max_states	= count_option(&args, "--max-states", 1, INT32_MAX, 0),
		.compile	= option(&args, "--compile"),
		.schedule	= option(&args, "--schedule"),
		.interval	= count_option(&args, "--interval", 1, 1000000, 0),
		.random		= option(&args, "--random") || option(&args, "--seed"),
		.seeded		= option(&args, "--seed"),
		.seed		= count_option(&args, "--seed", 0, UINT64_MAX, 0),
		.max_steps	= count_option(&args, "--max-steps", 1, 100000, 0),
		.hide_values	= option(&args, "--hide-values"),
	};
	if (options->memory)
		memory_model = parse_name("memory model", options->memory, memory_names,
					  ARRAY_SIZE(memory_names), NULL);
	if (!!options->schedule + !!options->interval + options->random > 1)
		die("choose one of --schedule, --interval and --random (or --seed)");
}

void options_load(struct options *options, unsigned int least)
{
	unsigned int most;

	subject_load(options->name);
	if (!options->memory && subject.program)
		memory_model = subject.program->memory;

	most = min_t(unsigned int, subject.kind->slots ?: MAX_THREADS, MAX_THREADS);
	if (options->threads > most)
		die("%s is for at most %u threads, not %u", subject.kind->name, most, options->threads);
	if (!options->threads)
		options->threads = min(max(scenario_at(0)->threads, least), most);
	machine.give_up = options->give_up;
}

const char *memory_name(void)
{
	return memory_names[memory_model];
}

/* No textbook promises a turn against a rival that gives up and returns for ever. */
unsigned int required_properties(void)
{
	unsigned int waived = machine.give_up ? BIT(STARVATION_FREE) : 0;

	return BIT(SAFETY) | BIT(DEADLOCK_FREE) | (subject.kind->claims & ~waived);
}

const char *property_key(enum property property)
{
	static const char *const keys[] = {
		"mutual_exclusion", "deadlock_free", "starvation_free", "fifo",
	};

	return keys[property];
}

const char *property_name(enum property property, const struct scenario *scenario)
{
	static const char *const names[] = { NULL, "deadlock freedom", "starvation freedom", "FIFO" };

	return names[property] ?: scenario->safety;
}

/* As one word for the shell. */
static void put_quoted(FILE *stream, const char *word)
{
	if (!word[strspn(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+:./")] &&
	    *word) {
		fputs(word, stream);
		return;
	}
	fputc('\'', stream);
	for (; *word; word++)
		fprintf(stream, *word == '\'' ? "'\\%c'" : "%c", *word);
	fputc('\'', stream);
}

char *replay_command(const struct options *options, const char *schedule)
{
	char *text = NULL;
	size_t size;
	FILE *stream = open_memstream(&text, &size);

	if (!stream)
		die("out of memory");
	fprintf(stream, "locklab step %s", *options->name == '-' ? "./" : "");
	put_quoted(stream, subject.built_in ? subject.kind->name : options->name);
	if (options->threads != scenario_at(0)->threads)
		fprintf(stream, " --threads %u", options->threads);
	if (options->memory)
		fprintf(stream, " --memory %s", memory_name());
	fputs(" --schedule ", stream);
	put_quoted(stream, schedule);
	if (fclose(stream))
		die("out of memory");
	return text;
}
