/* SPDX-License-Identifier: GPL-2.0 */
/*
 * For a lab's try.c: the ways to put a driver to the test, through the rig.
 *
 * Calls are written as text, without the driver's prefix: "open(1, 100); total()".
 */
#ifndef TRIALS_H
#define TRIALS_H

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "rig.h"

#if __has_include("test.h")
#include "test.h"
#else
#include "by-hand.h"
#endif

#define OUTCOME_SIZE	400
#define ROUNDS		5000
#define FREEING_TRIES	10

/* Where a race starts from, and how to see what it has left. */
struct scene {
	const char *set_up;		/* whatever state the driver is in */
	const char *look;
};

static int rig_device;

static inline int ask_rig(unsigned long command, void *argument)
{
	int result = ioctl(rig_device, command, argument);

	require(result >= 0 || errno != ENOTRECOVERABLE, "The kernel has reported a bug.");
	require(result >= 0 || errno != ENODEV, "The guest needs two CPUs.");
	require(result >= 0 || errno != ESHUTDOWN, "An earlier check has ended the driver. Start a new guest.");
	require(result >= 0, "/dev/rig: %s", strerror(errno));
	return result;
}

/* Takes the first call of *@list. False if there is none. */
static inline bool take_call(const char **list, struct rig_call *call)
{
	const char *text = *list + strspn(*list, "; ");
	int length = strcspn(text, ";");
	char *rest;

	*call = (struct rig_call) {};
	*list = text + length;
	require(length < (int)sizeof(call->text), "'%.*s' is too long for a call.", length, text);
	memcpy(call->text, text, length);
	rest = call->text + strcspn(call->text, "(");
	for (int i = 0; i < 3 && *rest && strchr("(,", *rest); i++)
		call->arguments[i] = strtoll(rest + 1, &rest, 10);
	require(!length || !strcmp(rest, ")"), "'%s' is no call. Write one as name(1, 2).", call->text);
	return length;
}

static inline struct rig_race race_of(const char *first, const char *others)
{
	struct rig_race race = {};

	take_call(&first, &race.calls[0]);
	for (int i = 1; i < RIG_CALLS; i++)
		take_call(&others, &race.calls[i]);
	require(!*first && !*others, "A race is of one call against at most %d.", RIG_CALLS - 1);
	return race;
}

static inline struct rig_call make_alone(struct rig_call call)
{
	struct rig_race race = { .calls = { call } };

	ask_rig(RIG_RACE, &race);
	require(race.calls[0].result[0] != -EOPNOTSUPP, "The driver has no %s.", call.text);
	return race.calls[0];
}

static inline struct rig_call make(const char *text)
{
	return make_alone(race_of(text, "").calls[0]);
}

/* Such as "100", "-ENOENT" or, with a second result, "7 1500". */
static inline const char *answer_of(const struct rig_call *call)
{
	const char *error = call->result[0] < 0 ? strerrorname_np(-call->result[0]) : NULL;
	static char answer[48];

	if (error)
		snprintf(answer, sizeof(answer), "-%s", error);
	else
		snprintf(answer, sizeof(answer), call->result[1] ? "%lld %lld" : "%lld",
			 call->result[0], call->result[1]);
	return answer;
}

static inline void expect(const char *text, const char *answer)
{
	struct rig_call call = make(text);

	require(!strcmp(answer_of(&call), answer), "With no other call under way, %s gives %s, and not %s.",
		text, answer_of(&call), answer);
}

static inline void describe(char *outcome, const struct rig_call *call)
{
	size_t used = strlen(outcome);

	snprintf(outcome + used, OUTCOME_SIZE - used, "%s%s = %s", used ? "; " : "", call->text,
		 answer_of(call));
}

/* Adds their answers to @outcome, unless that is NULL. */
static inline void make_all(const char *list, char *outcome)
{
	for (struct rig_call call; take_call(&list, &call);) {
		call = make_alone(call);
		if (outcome)
			describe(outcome, &call);
	}
}

static inline int calls_in(const struct rig_race *race)
{
	int count = 0;

	while (count < RIG_CALLS && race->calls[count].text[0])
		count++;
	return count;
}

static inline void sum_up(const struct scene *scene, const struct rig_race *race, char *outcome)
{
	*outcome = '\0';
	for (int i = 0; i < calls_in(race); i++)
		describe(outcome, &race->calls[i]);
	make_all(scene->look, outcome);
}

/* The outcome if the calls are made one at a time, the first after @place of the others. */
static inline void run_in_order(const struct scene *scene, struct rig_race race, int place,
				char *outcome)
{
	make_all(scene->set_up, NULL);
	for (int i = 0; i < calls_in(&race); i++) {
		int next = i < place ? i + 1 : i == place ? 0 : i;

		race.calls[next] = make_alone(race.calls[next]);
	}
	sum_up(scene, &race, outcome);
}

struct tally {
	unsigned int stops;
	unsigned int waits;		/* at how many of them the others had to wait */
};

/*
 * Stops the first call before each of its steps in turn, and makes the others meanwhile. Each
 * outcome must be one that the calls could have had one at a time.
 */
static inline struct tally try_stops(const struct scene *scene, const char *first, const char *others,
				     unsigned int go_on_at)
{
	struct rig_race plan = race_of(first, others);
	char allowed[RIG_CALLS][OUTCOME_SIZE], outcome[OUTCOME_SIZE];
	struct tally tally = {};

	plan.go_on_at = go_on_at;
	for (int place = 0; place < calls_in(&plan); place++)
		run_in_order(scene, plan, place, allowed[place]);

	for (;;) {
		struct rig_race race = plan;
		bool possible = false;

		race.stop_at = tally.stops + 1;
		make_all(scene->set_up, NULL);
		ask_rig(RIG_RACE, &race);
		if (race.calls[0].steps < race.stop_at)
			return tally;
		sum_up(scene, &race, outcome);
		for (int place = 0; place < calls_in(&plan); place++)
			possible |= !strcmp(outcome, allowed[place]);
		require(possible, "%s was stopped before step %u, while the other CPU ran %s. No order of whole calls ends as that did: %s.",
			first, race.stop_at, others, outcome);
		tally.stops++;
		tally.waits += race.calls[1].waits || race.calls[2].waits;
	}
}

static inline struct tally interleave(const struct scene *scene, const char *first, const char *others)
{
	return try_stops(scene, first, others, 0);
}

/* As interleave(), but @second is also stopped before each of its steps, while @first goes on. */
static inline void interleave_twice(const struct scene *scene, const char *first, const char *second)
{
	make_all(scene->set_up, NULL);
	for (unsigned int step = make(second).steps; step > 1; step--)
		try_stops(scene, first, second, step);
}

static inline void interleave_both(const struct scene *scene, const char *one, const char *other)
{
	interleave(scene, one, other);
	interleave(scene, other, one);
}

static inline void never_waits(const struct scene *scene, const char *call, const char *stopped)
{
	require(!interleave(scene, stopped, call).waits, "%s has to wait for %s.", call, stopped);
}

/* If @text asks for memory and gets none, it must say so and change nothing. */
static inline void try_without_memory(const struct scene *scene, const char *text)
{
	char before[OUTCOME_SIZE] = "", after[OUTCOME_SIZE] = "";
	struct rig_race race = race_of(text, "");

	make_all(scene->set_up, NULL);
	make_all(scene->look, before);
	make_all(scene->set_up, NULL);
	race.no_memory = true;
	ask_rig(RIG_RACE, &race);
	if (!race.calls[0].refusals)
		return;
	require(race.calls[0].result[0] == -ENOMEM, "When there is no memory, %s gives %s.", text,
		answer_of(&race.calls[0]));
	make_all(scene->look, after);
	require(!strcmp(before, after), "%s fails for lack of memory, and yet leaves %s.", text, after);
}

/* A driver may put a free off in ways that the rig cannot hurry, so it is asked again. */
static inline int unfreed_beyond(int blocks)
{
	int unfreed, tries = 0;

	while ((unfreed = ask_rig(RIG_UNFREED, NULL)) > blocks && ++tries < FREEING_TRIES)
		usleep(100000);
	return unfreed - blocks;
}

static inline void leaves_at_most(int blocks, const char *list)
{
	int leaked;

	ask_rig(RIG_FORGET, NULL);
	make_all(list, NULL);
	leaked = unfreed_beyond(blocks);
	require(leaked <= 0, "Of the memory that these allocate, %d blocks are never freed: %s.", leaked,
		list);
}

/* Makes the calls, and then ends the driver by its function @exit. No call can follow. */
static inline void ends_cleanly(const char *list, const char *exit)
{
	ask_rig(RIG_FORGET, NULL);
	make_all(list, NULL);
	require(!ask_rig(RIG_END, NULL),
		"%s returns while RCU may still call a function that was given to call_rcu(), whose code goes with the module. Wait with rcu_barrier().",
		exit);
	require(!unfreed_beyond(0), "%s leaves memory that these allocate: %s.", exit, list);
}

static inline void measure(const struct scene *scene, const char *first, const char *second)
{
	struct tally tally = interleave(scene, first, second);
	struct rig_race race = race_of(first, second);
	struct timespec start, end;

	race.rounds = ROUNDS;
	make_all(scene->set_up, NULL);
	clock_gettime(CLOCK_MONOTONIC, &start);
	ask_rig(RIG_RACE, &race);
	clock_gettime(CLOCK_MONOTONIC, &end);

	printf("Stopped before each of its %u steps, %s ", tally.stops, first);
	if (tally.waits)
		printf("kept %s waiting at %u of them.\n", second, tally.waits);
	else
		printf("never kept %s waiting.\n", second);
	printf("Left to run on two CPUs, %d of each took %.0f ms:\n", ROUNDS,
	       (end.tv_sec - start.tv_sec) * 1e3 + (end.tv_nsec - start.tv_nsec) / 1e6);
	printf("  %-24s %8s %10s %8s\n", "CALL", "LOCKS", "CONTENDED", "STORES");
	for (const struct rig_call *call = race.calls; call < race.calls + calls_in(&race); call++)
		printf("  %-24s %8u %10u %8u\n", call->text, call->locks, call->waits, call->stores);
}

/* Grace periods then take microseconds, and a printk() does not wait for the console. */
static inline void hurry_kernel(void)
{
	static const char *const settings[][2] = {
		{ "/sys/kernel/rcu_expedited", "1" }, { "/proc/sys/kernel/printk", "5" },
	};

	for (size_t i = 0; i < sizeof(settings) / sizeof(*settings); i++) {
		FILE *file = fopen(settings[i][0], "w");

		if (!file || fputs(settings[i][1], file) < 0 || fclose(file))
			err(2, "%s", settings[i][0]);
	}
}

/* @scene is where measurements start from. */
static inline int try_main(int argc, char **argv, const struct test *tests, const struct scene *scene)
{
	if (argc != 2 && argc != 3) {
		fputs("usage: try CHECK\n       try 'CALL' 'CALL'\nThe checks:", stderr);
		for (; tests->name; tests++)
			fprintf(stderr, " %s", tests->name);
		fputs("\n", stderr);
		return 2;
	}
	rig_device = open("/dev/rig", O_RDWR);
	if (rig_device < 0)
		err(2, "run this under 'locklab-vm --kernel debug --module . --'. /dev/rig");
	hurry_kernel();
	if (argc == 2)
		return run_test(tests, argv[1]);
	measure(scene, argv[1], argv[2]);
	return 0;
}

#endif /* TRIALS_H */
