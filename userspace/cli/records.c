// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "meter.h"
#include "records.h"
#include "run/machine.h"

#define SCHEMA	1

enum output output_option(const struct arguments *args)
{
	refuse_both(args, "--json", "--csv");
	if (option(args, "--json"))
		return AS_JSON;
	return option(args, "--csv") ? AS_CSV : AS_TABLE;
}

static json_object *put(json_object *record, const char *key, json_object *value)
{
	if (!record || !value || json_object_object_add(record, key, value))
		die("out of memory");
	return value;
}

void put_text(json_object *record, const char *key, const char *text)
{
	put(record, key, json_object_new_string(text));
}

void put_count(json_object *record, const char *key, uint64_t count)
{
	put(record, key, json_object_new_uint64(count));
}

void put_real(json_object *record, const char *key, double real, int decimals)
{
	char *digits = format("%.*f", decimals, real);

	put(record, key, json_object_new_double_s(real, digits));
	free(digits);
}

void put_bool(json_object *record, const char *key, bool truth)
{
	put(record, key, json_object_new_boolean(truth));
}

json_object *put_object(json_object *record, const char *key)
{
	return put(record, key, json_object_new_object());
}

json_object *put_array(json_object *record, const char *key)
{
	return put(record, key, json_object_new_array());
}

json_object *append_record(json_object *array)
{
	json_object *record = json_object_new_object();

	if (!record || json_object_array_add(array, record))
		die("out of memory");
	return record;
}

#define COUNTER_ROW(name)	{ #name, offsetof(struct locklab_stats, name) },

static const struct {
	const char *name;
	size_t offset;
} counters[] = { LL_COUNTERS(COUNTER_ROW) };

const char *counter_name(size_t index)
{
	return index < ARRAY_SIZE(counters) ? counters[index].name : NULL;
}

uint64_t counter_value(const struct locklab_stats *stats, size_t index)
{
	return *(const u64 *)((const char *)stats + counters[index].offset);
}

void put_figure(json_object *record, const char *key, uint64_t figure, bool measured)
{
	if (measured || figure)
		put_count(record, key, figure);
	else
		json_object_object_add(record, key, NULL);
}

static void put_times(json_object *record, const struct locklab_times *times, bool measured)
{
	put_figure(record, "count", times->count, measured);
	put_figure(record, "total", times->total, measured);
	put_figure(record, "min", times->min, measured);
	put_figure(record, "p50", times->p50, measured);
	put_figure(record, "p99", times->p99, measured);
	put_figure(record, "max", times->max, measured);
}

void put_statistics(json_object *record, const struct locklab_stats *stats)
{
	bool counted = stats->object.level != LOCKLAB_LEVEL_OFF;
	bool timed = stats->object.level == LOCKLAB_LEVEL_FULL;

	for (size_t i = 0; counter_name(i); i++)
		put_figure(record, counter_name(i), counter_value(stats, i), counted);

	/* Verdicts are kept at every level. */
	put_count(record, "lost_updates", stats->lost_updates);
	put_count(record, "violations", stats->violations);
	put_count(record, "owner_deaths", stats->owner_deaths);
	put_count(record, "deadlocks", stats->deadlocks);
	put_count(record, "irq_acquisitions", stats->irq_acquisitions);
	put_count(record, "irq_deadlocks", stats->irq_deadlocks);
	put_count(record, "irq_timeouts", stats->irq_timeouts);
	put_count(record, "irq_posts", stats->irq_posts);

	if (counted || stats->acquisitions)
		put_real(record, "fairness", stats->fairness_ppm / 1e6, 6);
	else
		json_object_object_add(record, "fairness", NULL);
	put_bool(record, "uniprocessor", stats->object.flags & LOCKLAB_OBJECT_UNIPROCESSOR);
	put_times(put_object(record, "wait_ns"), &stats->wait_ns, timed);
	put_times(put_object(record, "hold_ns"), &stats->hold_ns, timed);
}

void put_histogram(json_object *array, const struct locklab_times *times)
{
	for (unsigned int i = 0; i < LOCKLAB_BUCKETS; i++) {
		json_object *bucket;

		if (!times->buckets[i])
			continue;
		bucket = append_record(array);
		put_count(bucket, "from_ns", LOCKLAB_BUCKET_START(i));
		put_count(bucket, "count", times->buckets[i]);
	}
}

json_object *put_machine(json_object *parent)
{
	const struct machine *machine = this_machine();
	json_object *record = put_object(parent, "machine");

	put_text(record, "kernel", machine->system.release);
	put_text(record, "arch", machine->system.machine);
	put_count(record, "cpus", machine->cpus);
	put_bool(record, "emulated", machine->emulated);
	put_bool(record, "more_cpus_than_cores", has_more_cpus_than_cores(machine));
	return record;
}

json_object *document_new(void)
{
	json_object *document = json_object_new_object();

	put_count(document, "schema", SCHEMA);
	return document;
}

static void print_csv_text(const char *text)
{
	/* A spreadsheet would run such a cell as a formula. */
	char first = text[strspn(text, " ")];
	bool formula = first && strchr("=+-@\t\r", first);
	bool quoted = formula || strpbrk(text, ",;\"\r\n");

	printf("%s%s", quoted ? "\"" : "", formula ? "'" : "");
	for (; *text; text++) {
		if (*text == '"')
			putchar('"');
		putchar(*text);
	}
	fputs(quoted ? "\"" : "", stdout);
}

/* A list of words is one cell. */
static void print_csv_value(json_object *value)
{
	if (json_object_is_type(value, json_type_string))
		print_csv_text(json_object_get_string(value));
	else if (json_object_is_type(value, json_type_array))
		for (size_t i = 0; i < json_object_array_length(value); i++)
			printf("%s%s", i ? " " : "",
			       json_object_get_string(json_object_array_get_idx(value, i)));
	else if (value)
		fputs(json_object_get_string(value), stdout);
}

/* A nested object becomes columns such as wait_ns_p99. */
static void print_csv_row(json_object *record, const char *parent, bool heading)
{
	const char *comma = "";

	json_object_object_foreach(record, key, value) {
		fputs(comma, stdout);
		comma = ",";
		if (json_object_is_type(value, json_type_object))
			print_csv_row(value, key, heading);
		else if (heading)
			printf("%s%s%s", parent ?: "", parent ? "_" : "", key);
		else
			print_csv_value(value);
	}
	if (!parent)
		putchar('\n');
}

void document_print(json_object *document, json_object *records, enum output output)
{
	const int style = JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED |
			  JSON_C_TO_STRING_NOSLASHESCAPE;

	if (output == AS_JSON)
		puts(json_object_to_json_string_ext(document, style));
	for (size_t i = 0; output == AS_CSV && i < json_object_array_length(records); i++) {
		if (!i)
			print_csv_row(json_object_array_get_idx(records, i), NULL, true);
		print_csv_row(json_object_array_get_idx(records, i), NULL, false);
	}
	json_object_put(document);
}
