// SPDX-License-Identifier: GPL-2.0
/*
 * A remedy is a stronger order for the access at one place in the code. If all
 * of them together rule a schedule out, they are taken back one by one, last
 * first, for as long as it stays ruled out. Those that remain are to blame.
 */
#include <stdlib.h>

#include "blame.h"
#include "describe.h"
#include "front/message.h"
#include "model/lines.h"

#define MAX_REMEDIES	128
#define LONGEST_BLAMED	2000	/* steps */

struct remedy {
	uintptr_t site;
	enum action action;
	enum ll_order order;
	bool applied;
};

static struct remedy remedies[MAX_REMEDIES];
static unsigned int remedy_count;
static struct op unfenced[MAX_THREADS];		/* a store with no full fence after it yet */

#define for_each_remedy(r)	for (struct remedy *r = remedies; r < remedies + remedy_count; r++)

bool schedule_breaks(const struct schedule *schedule, int property)
{
	struct replay replay = {};
	char *problem;
	bool broken;

	replay_start(&replay, true);
	problem = replay_schedule(&replay, schedule);
	if (!problem && property == DEADLOCK_FREE && !schedule->endless && !replay.fault)
		replay.failures[property] = replay_look_ahead(&replay);
	broken = !problem && replay_failure(&replay, property);
	free(problem);
	replay_clear(&replay);
	return broken;
}

void drop_needless_staleness(struct schedule *schedule, int property)
{
	for (size_t i = 0; i < schedule_length(schedule); i++) {
		struct move *move = schedule_move(schedule, i);
		u8 older = move->older;

		move->older = 0;
		if (older && !schedule_breaks(schedule, property))
			move->older = older;
	}
}

static void add_remedy(const struct op *op, enum ll_order order)
{
	if (op->order == order || op->order == LL_FULL || !op->site || remedy_count == MAX_REMEDIES)
		return;
	for_each_remedy(r)
		if (r->site == op->site && r->order == order)
			return;
	remedies[remedy_count++] = (struct remedy) { op->site, op->action, order, true };
}

static void list_half_fences(struct op *op)
{
	if (op->action == OP_LOAD || op->action == OP_UPDATE)
		add_remedy(op, LL_ACQUIRE);
	if (op->action == OP_STORE || op->action == OP_UPDATE)
		add_remedy(op, LL_RELEASE);
}

/*
 * A fence helps only between two accesses that have none. One that is merely
 * earlier than the fence that is there would rule out the schedule, but not the failure.
 */
static void list_full_fences(struct op *op)
{
	struct op *last = &unfenced[op->thread];

	/* Each step is rehearsed first, with no watcher. */
	if (!machine.watcher)
		return;
	if (op->order == LL_FULL)
		last->site = 0;
	if (!is_access(op->action))
		return;
	add_remedy(last, LL_FULL);
	*last = op->action == OP_STORE || op->action == OP_UPDATE ? *op : (struct op) {};
	if (op->action == OP_LOAD)
		add_remedy(op, LL_ACQUIRE);
}

static void apply_remedies(struct op *op)
{
	for_each_remedy(r)
		if (r->applied && r->site == op->site && r->action == op->action)
			op->order = op->order && r->order != LL_FULL ? ACQUIRE_AND_RELEASE : r->order;
}

static bool breaks_with(void (*editor)(struct op *op), const struct schedule *schedule, int property)
{
	bool broken;

	machine.editor = editor;
	broken = schedule_breaks(schedule, property);
	machine.editor = NULL;
	return broken;
}

static bool find_remedies(void (*lister)(struct op *op), const struct schedule *schedule, int property)
{
	remedy_count = 0;
	memset(unfenced, 0, sizeof(unfenced));
	if (!breaks_with(lister, schedule, property) || breaks_with(apply_remedies, schedule, property))
		return false;
	for (unsigned int i = remedy_count; i--;) {
		remedies[i].applied = false;
		remedies[i].applied = breaks_with(apply_remedies, schedule, property);
	}
	return true;
}

static void name_remedies(char **sentence)
{
	static const char *const orders[] = {
		[LL_ACQUIRE] = "an acquire on", [LL_RELEASE] = "a release on",
		[LL_FULL] = "a full fence after",
	};
	const char *opening = " What is missing is";

	for_each_remedy(r) {
		char *place = place_of(r->site);

		if (r->applied) {
			append(sentence, format("%s %s the %s at %s", opening, orders[r->order],
						r->action == OP_LOAD ? "load" :
						r->action == OP_STORE ? "store" : "atomic update", place));
			opening = ", and";
		}
		free(place);
	}
	append(sentence, format(": that would rule this schedule out."));
}

void blame_memory(struct replay *replay)
{
	const struct schedule *schedule = &replay->taken;

	for (int property = 0; memory_model == LL_WEAK && property <= DATA_RACE; property++) {
		char **sentence = &replay->failures[property];

		if (property == DATA_RACE && !*sentence)
			sentence = &replay->fault;
		if (!*sentence)
			continue;
		/* A program's own complaint may not be a sentence. */
		if (**sentence && !strchr(".!?", (*sentence)[strlen(*sentence) - 1]))
			append(sentence, format("."));
		append(sentence, format("%s", replay->staleness ?: ""));
		if (schedule_length(schedule) <= LONGEST_BLAMED &&
		    (find_remedies(list_half_fences, schedule, property) ||
		     find_remedies(list_full_fences, schedule, property)))
			name_remedies(sentence);
	}
}
