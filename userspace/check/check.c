// SPDX-License-Identifier: GPL-2.0
/* locklab check: from the graphs of a subject's scenarios to its verdicts. */
#include <stdlib.h>
#include <unistd.h>

#include "search/cycles.h"
#include "findings.h"
#include "front/message.h"
#include "show/replay.h"

/* More passes are tried only while the graph is small. */
#define DEEPEN_BELOW	100000
#define DEEPEST		6

/* What one search came to. A schedule with no scenario was not found. */
struct result {
	enum ending ending;
	u32 states;
	struct schedule broken[PROPERTIES];
	struct schedule fault;
};

static void clear_result(struct result *result)
{
	for (int property = 0; property < PROPERTIES; property++)
		array_clear(&result->broken[property].moves);
	array_clear(&result->fault.moves);
}

static void search(const struct options *options, unsigned int passes, struct result *result)
{
	struct graph graph;

	graph_explore(&graph, passes, options->max_states ?: INT32_MAX);
	*result = (struct result) { graph.ending, graph.states.count, .fault = graph.fault };
	memcpy(result->broken, graph.broken, sizeof(result->broken));

	if (graph.ending != FAULTED)
		find_blind_loop(&graph, &result->fault);
	if (result->fault.scenario) {
		result->ending = FAULTED;
	} else {
		find_deadlock(&graph, &result->broken[DEADLOCK_FREE]);
		if (machine.scenario->ranks)
			find_starvation(&graph, &result->broken[STARVATION_FREE]);
	}
	graph_clear(&graph);
}

/*
 * No fair cycle is no proof if more passes would reach more states: a count of
 * acquisitions is enough to keep test-and-set from ever repeating itself. But
 * then FIFO order, with no deadlock, rules starvation out.
 */
static bool starvation_is_open(const struct result *result)
{
	return result->ending == BOUNDED && machine.scenario->ranks &&
	       !result->broken[STARVATION_FREE].scenario && result->broken[FIFO].scenario;
}

static enum verdict verdict_on(const struct result *result, enum property property)
{
	if (result->broken[property].scenario)
		return NO;
	if (property >= STARVATION_FREE && !machine.scenario->ranks)
		return NOT_JUDGED;
	if (result->ending > BOUNDED || (property == STARVATION_FREE && starvation_is_open(result)))
		return UNKNOWN;
	return YES;
}

/* The sentence comes from a replay, which is also a second opinion. */
static void keep(struct counterexample *kept, struct schedule *schedule, int property)
{
	struct replay replay = {};
	const char *sentence;
	char *problem;

	if (!schedule->scenario || kept->sentence)
		return;
	replay_start(&replay, true);
	problem = replay_schedule(&replay, schedule);
	sentence = property < PROPERTIES ? replay.failures[property] : replay.fault;
	if (problem || !sentence)
		die("a bug in the checker: its schedule %s does not replay: %s",
		    schedule_text(schedule), problem ?: "nothing goes wrong");
	*kept = (struct counterexample) { *schedule, format("%s", sentence) };
	*schedule = (struct schedule) {};
	replay_clear(&replay);
}

static void check_scenario(const struct options *options, const struct scenario *scenario,
			   struct findings *findings)
{
	const struct op *fault = machine_setup(scenario, options->threads);
	unsigned int passes = options->passes ?: DEFAULT_PASSES;
	struct result result;

	if (fault) {
		findings->error.sentence = fault_text("the setting up of the object", fault);
		findings->ending = FAULTED;
		return;
	}

	search(options, passes, &result);
	while (!options->passes && starvation_is_open(&result) && result.states < DEEPEN_BELOW &&
	       passes < DEEPEST) {
		clear_result(&result);
		passes += 2;
		search(options, passes, &result);
	}

	for (int property = 0; property < PROPERTIES; property++) {
		findings->verdicts[property] = max(findings->verdicts[property],
						   verdict_on(&result, property));
		keep(&findings->counterexamples[property], &result.broken[property], property);
	}
	keep(&findings->error, &result.fault, PROPERTIES);
	if (result.ending > findings->ending || passes < findings->passes)
		findings->passes = passes;
	findings->ending = max(findings->ending, result.ending);
	findings->states += result.states;
	clear_result(&result);
}

static void measure_references(struct findings *findings)
{
	if (subject.program || subject.kind->family != LOCKLAB_FAMILY_LOCK ||
	    findings->verdicts[SAFETY] != YES || findings->verdicts[DEADLOCK_FREE] != YES)
		return;
	for (unsigned int threads = 1; threads <= MAX_THREADS; threads *= 2)
		if (threads <= (subject.kind->slots ?: MAX_THREADS))
			findings->reference_count +=
				count_references(threads, &findings->references[findings->reference_count]);
}

static int status_of(const struct findings *findings)
{
	for (int property = 0; property < PROPERTIES; property++)
		if (findings->verdicts[property] == NO && required_properties() & BIT(property))
			return EXIT_FAILED;
	if (findings->ending == FAULTED)
		return EXIT_FAILED;
	return findings->ending > BOUNDED ? EXIT_USAGE : EXIT_HELD;
}

/* An error goes to stderr too, unless that would put it on the screen twice. */
static bool shown_on_terminal(const struct options *options, const struct findings *findings)
{
	return !options->json && findings->error.schedule.scenario && isatty(STDOUT_FILENO);
}

int check_main(struct options *options)
{
	static struct findings findings;

	if (options->compile) {
		subject_compile(options->name, options->compile);
		return EXIT_HELD;
	}
	options_load(options, 0);

	findings.passes = options->passes ?: DEFAULT_PASSES;
	for (unsigned int i = 0; scenario_at(i) && findings.ending != FAULTED; i++)
		check_scenario(options, scenario_at(i), &findings);
	for (int property = 0; findings.ending == FAULTED && property < PROPERTIES; property++)
		findings.verdicts[property] = max(findings.verdicts[property], UNKNOWN);
	/* One scenario's turns say nothing for a kind that deadlocks in another. */
	if (findings.verdicts[DEADLOCK_FREE] != YES && findings.verdicts[STARVATION_FREE] == YES)
		findings.verdicts[STARVATION_FREE] = UNKNOWN;
	measure_references(&findings);

	if (options->json)
		print_findings_json(options, &findings);
	else
		print_findings(options, &findings);

	fflush(stdout);
	if (findings.ending == FAULTED && !shown_on_terminal(options, &findings))
		say("%s", findings.error.sentence);
	else if (findings.ending == TOO_MANY_STATES)
		say("the search was cut short after %lu states. Check fewer --threads or --passes",
		    findings.states);
	else if (findings.ending == TOO_MANY_LOCALS)
		say("the search was cut short: a thread never comes back to the same state. Does a wait loop count its rounds? Cap the count");
	return status_of(&findings);
}
