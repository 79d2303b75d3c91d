// SPDX-License-Identifier: GPL-2.0
/*
 * The host writes a plan, the proctor carries it out, and each result comes back
 * on a line that starts with a secret. The host alone turns results into marks.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "build.h"
#include "front/prefix.h"
#include "judge.h"
#include "process.h"
#include "records.h"
#include "sitting.h"

#define GUEST_PREFIX	"/usr/local"
#define BOOT_SECONDS	60
#define MAX_OUTPUT	(16 << 20)

/* A bound on states gives the same verdict on any machine, which one on time would not. */
#define MAX_STATES	"600000"

struct job {
	struct submission *submission;
	size_t check;
	struct job *next;
};

struct sitting {
	const struct terms *terms;
	unsigned int cpus;
	char *folder;
	json_object *plan;
	json_object *orders;		/* in the plan, one for each job */
	struct job *jobs, **end;
	bool loads_modules;
};

struct sitting *sitting_new(const struct terms *terms, unsigned int cpus)
{
	struct sitting *sitting = allocate(1, sizeof(*sitting));
	unsigned long long random[2];
	char *secret;

	if (getrandom(random, sizeof(random), 0) != sizeof(random))
		die("cannot get a random number: %s", strerror(errno));
	secret = format("%016llx%016llx", random[0], random[1]);
	*sitting = (struct sitting) {
		.terms = terms, .cpus = cpus, .folder = scratch_folder(), .plan = document_new(),
	};
	sitting->end = &sitting->jobs;
	sitting->orders = put_array(sitting->plan, "jobs");
	put_text(sitting->plan, "secret", secret);
	put_count(sitting->plan, "seconds", terms->seconds);
	put_bool(sitting->plan, "guest", cpus);
	free(secret);
	return sitting;
}

static void add_word(json_object *argv, const char *word)
{
	json_object_array_add(argv, json_object_new_string(word));
}

/* What follows "NAME:" on a line of @text, or NULL. It changes @text. */
static char *answer_to(const char *name, char *text)
{
	while (text) {
		char *line = strsep(&text, "\r\n"), *key, *answer;

		line = strsep(&line, "#");
		key = strsep(&line, ":");
		key = strtok(key, " \t");
		answer = line ? line + strspn(line, " \t") : NULL;
		if (key && answer && *answer && same_name(key, name))
			return answer;
	}
	return NULL;
}

/*
 * Files go by bare numbers, since locklab-vm asks this machine's loader about
 * whatever looks like a library. The proctor gives each its name.
 */
static void put_file(const struct sitting *sitting, json_object *files, const char *name,
		     const char *path)
{
	static unsigned int serial;
	char *copy = format("%s/%u", sitting->folder, ++serial);

	if (link(path, copy))
		die("cannot make %s: %s", copy, strerror(errno));
	put_text(files, name, copy);
	free(copy);
}

/* One of our programs, where the sitting is. The caller frees it. */
static char *program_path(const struct sitting *sitting, const char *name)
{
	return format("%s/" PREFIX_PROGRAMS "/%s", sitting->cpus ? GUEST_PREFIX : host_prefix(), name);
}

static void order_checker(const struct sitting *sitting, json_object *argv, const char *command,
			  const char *subject)
{
	char *checker = program_path(sitting, "locklab-check");

	add_word(argv, checker);
	add_word(argv, command);
	add_word(argv, subject);
	add_word(argv, "--json");
	free(checker);
}

/* @input is the student's schedule, or the path of the student's compiled code. */
static void write_order(struct sitting *sitting, const struct lab *lab, const struct check *check,
			const char *input)
{
	json_object *order = append_record(sitting->orders);
	json_object *argv = put_array(order, "argv"), *files = put_object(order, "files");
	const char *source = check->through ?: check->file;
	char *object = format("%.*s.so", (int)strcspn(source, "."), source);

	switch (check->type) {
	case BY_CHECKER:
		put_file(sitting, files, object, input);
		order_checker(sitting, argv, "check", object);
		add_word(argv, "--max-states=" MAX_STATES);
		break;
	case BY_SCHEDULE:
		order_checker(sitting, argv, "step", check->kind);
		add_word(argv, "--schedule");
		add_word(argv, input);
		break;
	case BY_TEST:
		put_file(sitting, files, "submission.so", input);
		put_file(sitting, files, "test", build_test(lab, check));
		add_word(argv, "./test");
		add_word(argv, check->name);
		break;
	case BY_RUN:
		put_file(sitting, files, "submission.ko", input);
		add_word(argv, "locklab");
		add_word(argv, "run");
		add_word(argv, check->kind);
		add_word(argv, "--json");
		sitting->loads_modules = true;
		break;
	}
	for (size_t i = 0; check->options && i < json_object_array_length(check->options); i++)
		add_word(argv, json_object_get_string(json_object_array_get_idx(check->options, i)) ?: "");
	free(object);
}

void sitting_add(struct sitting *sitting, struct submission *submission, size_t index)
{
	const struct check *check = &submission->lab->checks[index];
	struct mark *mark = &submission->marks[index];
	struct bytes source = submitted_file(submission, check, mark);
	const char *input;

	if (!source.data)
		return;
	if (check->type == BY_SCHEDULE)
		input = answer_to(check->name, source.data);
	else
		input = build_submitted(submission->lab, check, source, mark);

	if (input) {
		write_order(sitting, submission->lab, check, input);
		*sitting->end = allocate(1, sizeof(struct job));
		**sitting->end = (struct job) { .submission = submission, .check = index };
		sitting->end = &(*sitting->end)->next;
	} else if (mark->state == PENDING) {
		fail_mark(mark, "%s has no line '%s: SCHEDULE'.", check->file, check->name);
	}
	free(source.data);
}

static int run_proctor(const struct sitting *sitting, const char *output, const char *errors)
{
	size_t jobs = json_object_array_length(sitting->orders);
	char *vm = format("%s/" PREFIX_SOURCES "/scripts/locklab-vm", host_prefix());
	char *cpus = format("--cpus=%u", sitting->cpus);
	char *timeout = format("--timeout=%zu", BOOT_SECONDS + jobs * sitting->terms->seconds);
	char *proctor = program_path(sitting, "lab-proctor");
	char *seal = program_path(sitting, "lab-seal.so");
	const char *argv[12] = { vm, cpus, timeout, "--add", sitting->folder }, **end = argv + 5;
	int status;

	if (sitting->terms->kernel) {
		*end++ = "--kernel";
		*end++ = sitting->terms->kernel;
	}
	*end++ = "--";
	end[0] = proctor;
	end[1] = sitting->folder;
	end[2] = seal;

	status = run_logged((struct child) { .argv = sitting->cpus ? argv : end }, output,
			    errors).status;
	free(seal);
	free(proctor);
	free(timeout);
	free(cpus);
	free(vm);
	return status;
}

/* The proctor's next line in *text, or NULL. */
static json_object *next_result(char **text, const char *secret)
{
	while (*text) {
		const char *line = strsep(text, "\n");

		if (!strncmp(line, secret, strlen(secret)))
			return json_tokener_parse(line + strlen(secret));
	}
	return NULL;
}

static const char *last_line(struct bytes text)
{
	const char *start;

	if (!text.size)
		return "";
	text.data[text.size - 1] = '\0';
	start = memrchr(text.data, '\n', text.size);
	return start ? start + 1 : text.data;
}

static void settle_marks(const struct sitting *sitting, int status, char *output, const char *why)
{
	const char *secret = json_object_get_string(json_object_object_get(sitting->plan, "secret"));
	json_object *ready = next_result(&output, secret);
	/* A module can stop the guest before even the first line is out. */
	bool harmed = sitting->loads_modules && (status == 124 || status == 125);

	for (const struct job *job = sitting->jobs; job; job = job->next) {
		struct submission *submission = job->submission;
		const struct check *check = &submission->lab->checks[job->check];
		struct mark *mark = &submission->marks[job->check];
		json_object *result = next_result(&output, secret);

		if (result && !(harmed && check->type == BY_RUN))
			judge_result(check, result, mark);
		else
			fail_mark(mark, "The guest did not come through.\n%s", why);
		if (!ready && !harmed && !submission->error)
			submission->error = printable_copy(*why ? why : "the guest did not start", false);
		json_object_put(result);
	}
	json_object_put(ready);
}

void sitting_hold(struct sitting *sitting)
{
	if (sitting->jobs) {
		const char *plan = json_object_to_json_string(sitting->plan);
		char *folder = scratch_folder();
		char *output_path = format("%s/out", folder), *errors_path = format("%s/err", folder);
		struct bytes output, errors;
		int status;

		create_file(sitting->folder, "plan.json", plan, strlen(plan));
		status = run_proctor(sitting, output_path, errors_path);
		output = read_bytes(output_path, MAX_OUTPUT);
		errors = read_bytes(errors_path, MAX_OUTPUT);
		settle_marks(sitting, status, output.data, last_line(errors));
		free(errors.data);
		free(output.data);
		free(errors_path);
		free(output_path);
		free(folder);
	}
	while (sitting->jobs) {
		struct job *job = sitting->jobs;

		sitting->jobs = job->next;
		free(job);
	}
	json_object_put(sitting->plan);
	free(sitting->folder);
	free(sitting);
}
