// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <unistd.h>

#include "front/child.h"
#include "run/overlap.h"
#include "run/path.h"
#include "run/present.h"
#include "run/progress.h"
#include "settings.h"
#include "workloads/workload.h"

#define DEFAULT_THREADS	"2"
#define DEFAULT_READS	80
#define MAX_LIST	256
#define MAX_REPEAT	1000

/* How often, and for how long, a trial is made again because its threads did not meet. */
#define MAX_ATTEMPTS	50
#define ATTEMPTS_NS	(10 * NSEC_PER_SEC)

struct plan {
	struct result *results;
	size_t count;
	unsigned int repeat;
};

/* Calls @take for each item of a list with commas, and returns how many there were. */
static size_t read_list(const char *what, const char *text,
			void (*take)(const char *item, size_t index, void *items), void *items)
{
	char *copy = format("%s", text), *rest = copy;
	size_t count = 0;

	while (rest) {
		const char *item = strsep(&rest, ",");

		item += strspn(item, " ");
		if (!*item)
			die("the list of %s, '%s', has an empty item. Put one comma, and no space, between items",
			    what, text);
		if (count == MAX_LIST)
			die("a list of %s may have at most %d items", what, MAX_LIST);
		take(item, count++, items);
	}
	free(copy);
	return count;
}

static void take_kind(const char *item, size_t index, void *kinds)
{
	((const struct kind **)kinds)[index] = names_a_file(item) ? kind_from_file(item) :
								    kind_named(item);
}

static void take_threads(const char *item, size_t index, void *threads)
{
	((unsigned int *)threads)[index] = parse_count("--threads", item, 1, LL_MAX_RUN_THREADS);
}

static size_t read_kinds(const char *text, const struct kind **kinds)
{
	/* A file's name may have a comma in it. */
	if (!names_a_file(text) || access(text, F_OK))
		return read_list("kinds", text, take_kind, kinds);
	take_kind(text, 0, kinds);
	return 1;
}

static struct locklab_run read_run(const struct arguments *args)
{
	struct locklab_run run = {
		.iterations = count_option(args, "--iterations", 1, S64_MAX, 0),
		.hold_ns = duration_option(args, "--hold", 0),
		.think_ns = duration_option(args, "--think", 0),
		.irq_rate_hz = count_option(args, "--irq-rate", 0, U32_MAX, 0),
	};

	refuse_both(args, "--time", "--iterations");
	if (!run.iterations)
		run.duration_ns = duration_option(args, "--time", NSEC_PER_SEC);
	if (!run.iterations && !run.duration_ns)
		die("--time must be more than 0, such as 200ms");
	return run;
}

static void fit_slots(struct job *job)
{
	const struct ll_kind *kind = &job->kind->declared;
	unsigned int needed = job->run.threads + !!job->run.irq_rate_hz;

	if (!kind->slots)
		return;
	if (needed > kind->slots)
		die("%s keeps an array with a slot for each thread, and has at most %u. That is too few for --threads %u%s",
		    kind->name, kind->slots, job->run.threads,
		    job->run.irq_rate_hz ? " and an interrupt" : "");
	/* Many of these scan every slot, so spare ones would slow them down. */
	job->settings.slots = min(max(needed, 2U), kind->slots);
}

static void vet(const struct job *job)
{
	const struct ll_kind *kind = &job->kind->declared;
	const struct ll_workload *workload = ll_workload_of(kind, &job->config);
	const char *objection = NULL;

	if (!job->path->in_kernel && (job->settings.context || job->run.irq_rate_hz))
		die("only the kernel has contexts and interrupts. Use --path kernel with --context or --irq-rate");
	if (kind->family == LOCKLAB_FAMILY_SEMAPHORE && !job->config.value)
		die("with no permit, nobody could make a pass. Give --permits 1 or more");
	if (workload->objection)
		objection = workload->objection(&job->config, job->run.threads);
	if (objection)
		die("%s", objection);
	if (job->path->vet)
		job->path->vet(job);
}

static struct job make_job(const struct arguments *args, const struct kind *kind,
			   unsigned int threads)
{
	struct job job = {
		.kind = kind,
		.run = read_run(args),
		.settings = read_settings(args, kind),
		.path = path_for(path_at(choice_option(args, "--path", path_name)), kind),
	};

	job.run.threads = threads;
	if (kind->declared.family == LOCKLAB_FAMILY_RWLOCK)
		job.run.read_percent = count_option(args, "--reads", 0, 100, DEFAULT_READS);
	if (kind->declared.family == LOCKLAB_FAMILY_BARRIER)
		job.settings.parties = threads;
	fit_slots(&job);
	job.config = check_settings(kind, &job.settings);
	return job;
}

/* Everything that can be refused is refused here, before the first trial. */
static void make_plan(const struct arguments *args, struct plan *plan)
{
	const struct kind *kinds[MAX_LIST];
	unsigned int threads[MAX_LIST], families = 0;
	size_t kind_count = read_kinds(args->operand, kinds);
	size_t thread_count = read_list("thread counts",
					option(args, "--threads") ?: DEFAULT_THREADS,
					take_threads, threads);

	for (size_t i = 0; i < kind_count; i++)
		families |= BIT(kinds[i]->declared.family);
	refuse_stray_settings(args, families);

	plan->repeat = count_option(args, "--repeat", 1, MAX_REPEAT, 1);
	plan->count = kind_count * thread_count;
	plan->results = allocate(plan->count, sizeof(*plan->results));
	for (size_t i = 0; i < plan->count; i++) {
		struct result *result = &plan->results[i];

		result->job = make_job(args, kinds[i / thread_count], threads[i % thread_count]);
		result->trials = allocate(plan->repeat, sizeof(*result->trials));
	}
	for (size_t i = 0; i < plan->count; i++)
		vet(&plan->results[i].job);
}

/* Make a trial until one counts. False as for run_trial(). */
static bool try_trial(struct result *result, struct outcome *trial)
{
	u64 from = ktime_get_ns();
	unsigned int attempts = 0;

	while (run_trial(&result->job, trial, progress_tick)) {
		overlap_add(result, trial);
		if (verdict_of(trial) != OK)
			return true;
		if (!trial->was_stopped &&
		    (!needs_more_overlap(result) || overlap_of(result) == OVERLAP_UNKNOWN ||
		     result->count || ++attempts == MAX_ATTEMPTS || ktime_get_ns() - from > ATTEMPTS_NS))
			return true;
		free(trial->thread_passes);
	}
	return false;
}

/* Round by round, so that a machine that drifts does so for every kind alike. */
static const struct outcome *run_plan(struct plan *plan)
{
	size_t total = plan->count * plan->repeat;

	for (size_t i = 0; i < total; i++) {
		struct result *result = &plan->results[i % plan->count];
		struct outcome *trial = &result->trials[result->count];

		progress_begin(&result->job, i, total);
		if (!try_trial(result, trial))
			return trial;
		result->count++;
	}
	return NULL;
}

static int run_main(const struct arguments *args)
{
	enum output output = output_option(args);
	const struct outcome *unfinished;
	int status = EXIT_HELD;
	struct plan plan;
	size_t done;

	make_plan(args, &plan);
	catch_interrupts();
	unfinished = run_plan(&plan);
	progress_end();

	/* What was measured before a Ctrl-C or a crash is still shown. */
	for (done = 0; done < plan.count && plan.results[done].count; done++) {
		result_conclude(&plan.results[done]);
		if (plan.results[done].verdict != OK)
			status = EXIT_FAILED;
	}
	if (done)
		present_results(plan.results, done, output);

	if (!done && interrupted())
		say("interrupted before the first run had ended, so there are no figures");
	obey_interrupt();
	if (unfinished)
		die("%s", unfinished->trouble);
	return status;
}

const struct command run_command = {
	.name		= "run",
	.summary	= "Make threads contend for each kind, measure, and judge",
	.usage		= "KIND[,KIND...] [OPTION]...",
	.details	= "D is a duration, such as 500ns, 10us, 1.5ms or 2s.\n"
			  "With --path native no module is needed, and a KIND may be a FILE.c.\n\n"
			  "  locklab run spin,ticket,mcs --threads 1,2,8\n"
			  "  locklab run ticket --irq-rate 1000 --hold 20us\n",
	.operand	= "a kind, such as ticket",
	.options	= {
		{ "--threads", "N[,N...]", "How many threads contend (default 2)" },
		{ "--time", "D", "How long each run lasts (default 1s)" },
		{ "--iterations", "N", "Or how many passes each thread makes" },
		{ "--hold", "D", "Time inside the critical section" },
		{ "--think", "D", "Time outside it, between passes" },
		{ "--path", "PATH", "kernel (default), ioctl, mmap, uring or native" },
		{ "--irq-rate", "HZ", "A hard interrupt contends too, this often" },
		CONTEXT_OPTION,
		STATS_OPTION,
		SPIN_OPTION,
		PERMITS_OPTION,
		CAPACITY_OPTION,
		{ "--reads", "PERCENT", "A reader-writer lock's share of reads (default 80)" },
		{ "--repeat", "N", "Run each N times, interleaved; show median and spread" },
		JSON_OPTION,
		CSV_OPTION,
	},
	.main		= run_main,
};
