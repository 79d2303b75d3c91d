// SPDX-License-Identifier: GPL-2.0
/* From the graphs of a subject's scenarios to its verdicts. */
#include <stdlib.h>

#include "findings.h"
#include "front/message.h"
#include "show/blame.h"

/* More passes are tried only while the graph is small. */
#define DEEPEN_BELOW	100000
#define DEEPEST		6

/* What one search came to. A schedule with no scenario was not found. */
struct result {
	enum ending ending;
	bool all_cycles;
	u32 states;
	unsigned int overtakes;
	struct schedule broken[PROPERTIES];
	struct schedule fault;
};

static void clear_result(struct result *result)
{
	for (int property = 0; property < PROPERTIES; property++)
		array_clear(&result->broken[property].moves);
	array_clear(&result->fault.moves);
}

static void keep(struct schedule *kept, struct schedule *schedule)
{
	if (!schedule->scenario || kept->scenario)
		return;
	*kept = *schedule;
	*schedule = (struct schedule) {};
}

static void search(const struct options *options, unsigned int passes, struct result *result)
{
	struct graph graph;

	graph_explore(&graph, passes, options->max_states ?: INT32_MAX);
	*result = (struct result) { graph.ending, graph.all_cycles, graph.states.count, .overtakes = 0 };
	keep(&result->broken[SAFETY], &graph.broken[SAFETY]);
	keep(&result->broken[FIFO], &graph.broken[FIFO]);
	keep(&result->fault, &graph.fault);

	if (graph.ending != FAULTED)
		find_blind_loop(&graph, &result->fault);
	if (result->fault.scenario) {
		result->ending = FAULTED;
	} else {
		find_deadlock(&graph, &result->broken[DEADLOCK_FREE]);
		if (machine.scenario->standing)
			find_starvation(&graph, &result->broken[STARVATION_FREE]);
		if (result->broken[FIFO].scenario)
			result->overtakes = count_overtakes(&graph);
	}
	if (graph.broken[DATA_RACE].scenario) {
		array_clear(&result->fault.moves);
		result->fault.scenario = NULL;
		keep(&result->fault, &graph.broken[DATA_RACE]);
		result->ending = FAULTED;
	}
	graph_clear(&graph);
}

/* Of several permits granted in order, any may be the first to be used. */
static bool judges_order(void)
{
	return machine.scenario->standing && machine.permits <= 1;
}

/*
 * No fair cycle is no proof if more passes would reach more states: a count of
 * acquisitions is enough to keep test-and-set from ever repeating itself. But
 * then FIFO order, with no deadlock, rules starvation out.
 */
static bool starvation_is_open(const struct result *result)
{
	return result->ending == BOUNDED && !result->all_cycles && machine.scenario->standing &&
	       !result->broken[STARVATION_FREE].scenario &&
	       (result->broken[FIFO].scenario || !judges_order() || machine.prioritized);
}

static enum verdict verdict_on(const struct result *result, enum property property)
{
	if (result->broken[property].scenario)
		return NO;
	if ((property == STARVATION_FREE && !machine.scenario->standing) ||
	    (property == FIFO && !judges_order()))
		return NOT_JUDGED;
	if (result->ending > BOUNDED || (property == STARVATION_FREE && starvation_is_open(result)))
		return UNKNOWN;
	return YES;
}

static enum verdict verdict_on_waiting(const struct result *result)
{
	if (verdict_on(result, FIFO) != NO)
		return verdict_on(result, FIFO);
	if (result->overtakes == ANY_NUMBER)
		return NO;
	return result->ending == CLOSED ? YES : UNKNOWN;
}

/* The sentence comes from a replay, which is also a second opinion. False if they disagree. */
static bool find_sentence(const struct options *options, struct counterexample *example, int property)
{
	struct replay replay = {};

	if (!example->schedule.scenario)
		return true;
	if (machine_setup(example->schedule.scenario, options->threads) ||
	    !schedule_breaks(&example->schedule, property))
		return false;
	drop_needless_staleness(&example->schedule, property);
	replay_start(&replay, true);
	free(replay_schedule(&replay, &example->schedule));
	blame_memory(&replay);
	free(example->sentence);
	example->sentence = format("%s", replay_failure(&replay, property));
	replay_clear(&replay);
	return true;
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
	while (result.ending == CRAMPED && has_buffers() && machine.room < MAX_ROOM &&
	       !result.broken[SAFETY].scenario) {
		clear_result(&result);
		machine.room *= 2;
		search(options, passes, &result);
	}
	while (!options->passes && starvation_is_open(&result) && result.states < DEEPEN_BELOW &&
	       passes < DEEPEST) {
		clear_result(&result);
		passes += 2;
		search(options, passes, &result);
	}

	findings->bounded_waiting = max(findings->bounded_waiting, verdict_on_waiting(&result));
	findings->overtakes = max(findings->overtakes, result.overtakes);
	for (int property = 0; property < PROPERTIES; property++)
		findings->verdicts[property] = max(findings->verdicts[property],
						   verdict_on(&result, property));
	for (int property = 0; property < PROPERTIES; property++)
		keep(&findings->counterexamples[property].schedule, &result.broken[property]);
	keep(&findings->error.schedule, &result.fault);
	if (result.ending > findings->ending || passes < findings->passes)
		findings->passes = passes;
	findings->ending = max(findings->ending, result.ending);
	findings->room = max(findings->room, machine.room);
	findings->states += result.states;
	clear_result(&result);
}

/* Returns the counterexample that does not replay, or NULL. */
static struct counterexample *find_sentences(const struct options *options, struct findings *findings)
{
	for (int property = 0; property < PROPERTIES; property++)
		if (!find_sentence(options, &findings->counterexamples[property], property))
			return &findings->counterexamples[property];
	return find_sentence(options, &findings->error, PROPERTIES) ? NULL : &findings->error;
}

void judge_subject(const struct options *options, struct findings *findings)
{
	struct counterexample *stray;

	/* The search crosses the wrap. A trace reads better from 0, if it fails from there too. */
	machine.wrap = true;
	findings->passes = options->passes ?: DEFAULT_PASSES;
	for (unsigned int i = 0; scenario_at(i) && findings->ending != FAULTED; i++)
		check_scenario(options, scenario_at(i), findings);
	machine.wrap = false;
	if (find_sentences(options, findings)) {
		machine.wrap = true;
		stray = find_sentences(options, findings);
		if (stray)
			die("a bug in the checker: its schedule %s does not replay",
			    schedule_text(&stray->schedule));
	}

	for (int property = 0; findings->ending == FAULTED && property < PROPERTIES; property++)
		findings->verdicts[property] = max(findings->verdicts[property], UNKNOWN);
	/* One scenario's turns say nothing for a kind that deadlocks in another. */
	if (findings->verdicts[DEADLOCK_FREE] != YES && findings->verdicts[STARVATION_FREE] == YES)
		findings->verdicts[STARVATION_FREE] = UNKNOWN;
}

static void clear_counterexample(struct counterexample *example)
{
	array_clear(&example->schedule.moves);
	free(example->sentence);
}

void findings_clear(struct findings *findings)
{
	for (int property = 0; property < PROPERTIES; property++)
		clear_counterexample(&findings->counterexamples[property]);
	clear_counterexample(&findings->error);
	*findings = (struct findings) {};
}
