// SPDX-License-Identifier: GPL-2.0
/* What check and step found, for programs. */
#include <json-c/json.h>
#include <stdlib.h>

#include "declaration.h"
#include "findings.h"
#include "front/message.h"
#include "json.h"

static void add_text(json_object *object, const char *key, const char *text)
{
	json_object_object_add(object, key, text ? json_object_new_string(text) : NULL);
}

static void add_number(json_object *object, const char *key, int64_t number)
{
	json_object_object_add(object, key, json_object_new_int64(number));
}

static void add_flag(json_object *object, const char *key, bool flag)
{
	json_object_object_add(object, key, json_object_new_boolean(flag));
}

static void add_tenths(json_object *object, const char *key, double number)
{
	char *text = format("%.1f", number);

	json_object_object_add(object, key, json_object_new_double_s(number, text));
	free(text);
}

static json_object *add_child(json_object *parent, const char *key, json_object *child)
{
	if (key)
		json_object_object_add(parent, key, child);
	else
		json_object_array_add(parent, child);
	return child;
}

static void add_schedule(json_object *object, const struct options *options,
			 const struct schedule *schedule)
{
	char *text = schedule_text(schedule), *command = replay_command(options, text);

	add_text(object, "schedule", text);
	add_number(object, "steps", schedule_length(schedule));
	add_text(object, "command", command);
	free(command);
	free(text);
}

static json_object *new_document(void)
{
	json_object *root = json_object_new_object();

	add_number(root, "schema", 1);
	add_text(root, "kind", subject.kind->name);
	add_text(root, "family", subject.program ? "program" : ll_family_name(subject.kind->family));
	return root;
}

static void print_document(json_object *root)
{
	puts(json_object_to_json_string_ext(root, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED |
					    JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_put(root);
}

static void add_bounds(json_object *root, const struct options *options,
		       const struct findings *findings)
{
	json_object *bounds = add_child(root, "bounds", json_object_new_object());

	add_number(bounds, "threads", options->threads);
	add_number(bounds, "passes", findings->passes);
	add_flag(bounds, "any_passes", findings->ending == CLOSED);
	add_text(bounds, "memory", memory_name());
	add_number(bounds, "store_buffer", memory_model == LL_SC ? 0 : BUFFER_SIZE);
	add_flag(bounds, "give_up", options->give_up);
	add_number(bounds, "states", findings->states);
	add_flag(bounds, "complete", findings->ending <= BOUNDED);
}

static void add_counterexample(json_object *object, const struct options *options,
			       const struct counterexample *example)
{
	add_text(object, "message", example->sentence);
	if (example->schedule.scenario)
		add_schedule(object, options, &example->schedule);
}

static void add_references(json_object *root, const struct findings *findings)
{
	json_object *list = add_child(root, "remote_references", json_object_new_array());

	for (unsigned int i = 0; i < findings->reference_count; i++) {
		json_object *row = add_child(list, NULL, json_object_new_object());

		add_number(row, "threads", findings->references[i].threads);
		add_tenths(row, "cache_coherent", findings->references[i].cache_coherent);
		add_tenths(row, "distributed", findings->references[i].distributed);
	}
}

void print_findings_json(const struct options *options, const struct findings *findings)
{
	json_object *root = new_document(), *list, *item;

	add_text(root, "invariant", scenario_at(0)->safety);
	for (int property = 0; property < PROPERTIES; property++)
		add_text(root, property_key(property), verdict_name(findings->verdicts[property]));
	add_bounds(root, options, findings);

	list = add_child(root, "counterexamples", json_object_new_array());
	for (int property = 0; property < PROPERTIES; property++) {
		if (!findings->counterexamples[property].sentence)
			continue;
		item = add_child(list, NULL, json_object_new_object());
		add_text(item, "property", property_key(property));
		add_counterexample(item, options, &findings->counterexamples[property]);
	}

	item = add_child(root, "error", findings->error.sentence ? json_object_new_object() : NULL);
	if (item)
		add_counterexample(item, options, &findings->error);
	add_references(root, findings);
	print_document(root);
}

void print_replay_json(const struct options *options, const struct replay *replay)
{
	json_object *root = new_document(), *list, *item;
	unsigned long wasted = 0;

	add_number(root, "threads", options->threads);
	add_text(root, "memory", memory_name());
	add_schedule(root, options, &replay->taken);
	for_each_thread(t)
		wasted += replay->wasted[t];
	add_number(root, "wasted_steps", wasted);

	list = add_child(root, "failures", json_object_new_array());
	for (int property = 0; property < PROPERTIES; property++) {
		if (!replay->failures[property])
			continue;
		item = add_child(list, NULL, json_object_new_object());
		add_text(item, "property", property_key(property));
		add_text(item, "message", replay->failures[property]);
	}

	item = add_child(root, "error", replay->fault ? json_object_new_object() : NULL);
	if (item)
		add_text(item, "message", replay->fault);
	print_document(root);
}
