// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>
#include <stdlib.h>

#include "front/message.h"
#include "front/parse.h"
#include "graph.h"
#include "options.h"

#define SHARED_HELP									\
	"  --threads N          1 to 8 (default: 2 for a lock, otherwise 3)\n"		\
	"  --memory sc|tso|pso  one order for all stores (the default); store buffers;\n" \
	"                       or buffers in which stores pass each other\n"		\
	"  --json               print one JSON object\n"

static const char check_help[] =
	"usage: locklab check KIND|FILE.c|FILE.so [OPTION]...\n"
	"Explores every interleaving of an algorithm, and shows the shortest that fails.\n\n"
	SHARED_HELP
	"  --passes N           calls by each thread, 1 to 15 (default: 2, or more if\n"
	"                       starvation needs them)\n"
	"  --give-up            let waiters give up at any wait step, and try too\n"
	"  --max-states N       stop there, and say \"unknown\" (default: at 700 MiB)\n"
	"  --compile FILE.so    only compile FILE.c, to check where there is no compiler\n\n"
	"Exits 1 if exclusion, deadlock freedom or a claimed property fails, or the code\n"
	"goes wrong; 2 if the search was cut short.\n";

static const char step_help[] =
	"usage: locklab step KIND|FILE.c|FILE.so|EXAMPLE [OPTION]...\n"
	"Shows one interleaving. With none of the first four options, you choose each step.\n\n"
	"  --schedule STEPS     follow these, such as 0011\n"
	"  --interval N         switch threads every N steps\n"
	"  --random             choose at random\n"
	"  --seed N             choose at random, the same way each time\n"
	SHARED_HELP
	"  --passes N           calls by each thread, for --interval and --random (default: 2)\n"
	"  --max-steps N        where those two stop (default: 1000)\n"
	"  --hide-values        print ? for each value, to predict it first\n\n"
	"A step is a thread's number, which may follow a letter:\n"
	"  f0   T0's oldest buffered store reaches memory (ff0: the second oldest)\n"
	"  x0   T0 is told to give up at its wait step\n"
	"  n0   T0 finds no spin budget left\n"
	"  t0   T0 starts another call than the usual: try, post, read, signal, send,\n"
	"       broadcast or advance, by its first letter; l awaits a later value\n"
	"The steps after a + repeat for ever.\n\n"
	"Examples: lost-update, data-then-flag, data-then-flag-fenced\n";

static const char *const memory_names[] = { [LL_SC] = "sc", [LL_TSO] = "tso", [LL_PSO] = "pso" };

/* Those that only check takes come first, and those that only step takes last. */
#define CHECK_ONLY	2
#define STEP_ONLY	6

static const struct option all_options[] = {
	{ "max-states", required_argument, NULL, 'M' },
	{ "compile", required_argument, NULL, 'c' },
	{ "threads", required_argument, NULL, 't' },
	{ "passes", required_argument, NULL, 'p' },
	{ "memory", required_argument, NULL, 'm' },
	{ "give-up", no_argument, NULL, 'g' },
	{ "json", no_argument, NULL, 'j' },
	{ "help", no_argument, NULL, 'h' },
	{ "schedule", required_argument, NULL, 's' },
	{ "interval", required_argument, NULL, 'i' },
	{ "random", no_argument, NULL, 'r' },
	{ "seed", required_argument, NULL, 'S' },
	{ "max-steps", required_argument, NULL, 'x' },
	{ "hide-values", no_argument, NULL, 'v' },
};

static void take_option(struct options *options, int letter)
{
	switch (letter) {
	case 't':
		options->threads = parse_count("--threads", optarg, 1, MAX_THREADS);
		break;
	case 'p':
		options->passes = parse_count("--passes", optarg, 1, MAX_PASSES);
		break;
	case 'm':
		options->memory = optarg;
		memory_model = parse_name("memory model", optarg, memory_names,
					  ARRAY_SIZE(memory_names), NULL);
		break;
	case 'g':
		options->give_up = true;
		break;
	case 'j':
		options->json = true;
		break;
	case 'M':
		options->max_states = parse_count("--max-states", optarg, 1, INT32_MAX);
		break;
	case 'c':
		options->compile = optarg;
		break;
	case 's':
		options->schedule = optarg;
		break;
	case 'i':
		options->interval = parse_count("--interval", optarg, 1, 1000000);
		break;
	case 'S':
		options->seed = parse_count("--seed", optarg, 0, UINT64_MAX);
		options->seeded = true;
		options->random = true;
		break;
	case 'r':
		options->random = true;
		break;
	case 'x':
		options->max_steps = parse_count("--max-steps", optarg, 1, 100000);
		break;
	case 'v':
		options->hide_values = true;
		break;
	}
}

static void refuse_option(const char *command, const struct option *known, const char *text)
{
	const char *names[ARRAY_SIZE(all_options)], *name = text + strspn(text, "-"), *nearest;
	size_t count;

	for (count = 0; known[count].name; count++)
		names[count] = known[count].name;
	nearest = nearest_name(strndupa(name, strcspn(name, "=")), names, count);
	if (nearest)
		die("%s does not take '%s'. Did you mean '--%s'?", command, text, nearest);
	die("%s does not take '%s'. See 'locklab %s --help'", command, text, command);
}

void options_parse(struct options *options, int argc, char **argv)
{
	bool checks = !strcmp(argv[0], "check");
	size_t count = ARRAY_SIZE(all_options) - (checks ? STEP_ONLY : CHECK_ONLY);
	struct option known[ARRAY_SIZE(all_options)] = {};

	memcpy(known, all_options + (checks ? 0 : CHECK_ONLY), count * sizeof(*known));
	*options = (struct options) {};
	for (int letter; (letter = getopt_long(argc, argv, ":h", known, NULL)) != -1;) {
		if (letter == 'h') {
			fputs(checks ? check_help : step_help, stdout);
			exit(finish_output(EXIT_HELD));
		}
		if (letter == ':')
			die("%s needs a value", argv[optind - 1]);
		if (letter == '?')
			refuse_option(argv[0], known, optopt && !strstr(argv[optind - 1], "--") ?
				      format("-%c", optopt) : argv[optind - 1]);
		take_option(options, letter);
	}
	if (argc - optind != 1)
		die("%s takes one kind or file, as in 'locklab %s peterson'. 'locklab kinds' lists the kinds",
		    argv[0], argv[0]);
	if (!!options->schedule + !!options->interval + options->random > 1)
		die("choose one of --schedule, --interval and --random (or --seed)");
	options->name = argv[optind];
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
