/* SPDX-License-Identifier: GPL-2.0 */
/* Output for programs. Commands build JSON records, and CSV is made from those. */
#ifndef LOCKLAB_RECORDS_H
#define LOCKLAB_RECORDS_H

#include <json-c/json.h>

#include <locklab.h>

#include "command.h"

enum output { AS_TABLE, AS_JSON, AS_CSV };

#define JSON_OPTION	{ "--json", NULL, "Print one JSON object" }
#define CSV_OPTION	{ "--csv", NULL, "Print CSV, with a heading row" }

enum output output_option(const struct arguments *args);

/* An object with its "schema". */
json_object *document_new(void);

/* Prints all of @document as JSON, or its array @records as CSV, and frees it. */
void document_print(json_object *document, json_object *records, enum output output);

void put_text(json_object *record, const char *key, const char *text);
void put_count(json_object *record, const char *key, uint64_t count);
/* Null if it is 0 and was not being measured: that is unknown, which 0 would not say. */
void put_figure(json_object *record, const char *key, uint64_t figure, bool measured);
void put_real(json_object *record, const char *key, double real, int decimals);
void put_bool(json_object *record, const char *key, bool truth);
json_object *put_object(json_object *record, const char *key);
json_object *put_array(json_object *record, const char *key);
json_object *append_record(json_object *array);

/* The counters of struct locklab_stats. The name is NULL past the end. */
const char *counter_name(size_t index);
uint64_t counter_value(const struct locklab_stats *stats, size_t index);

/* The counters and times, with null for what the object's level does not measure. */
void put_statistics(json_object *record, const struct locklab_stats *stats);

/* Appends a record for each bucket that is not empty. */
void put_histogram(json_object *array, const struct locklab_times *times);

/* Adds "machine", and returns it. */
json_object *put_machine(json_object *parent);

#endif /* LOCKLAB_RECORDS_H */
