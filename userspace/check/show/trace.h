/* SPDX-License-Identifier: GPL-2.0 */
/* A trace on stdout: a column for each thread, and the source line beside. */
#ifndef CHECK_TRACE_H
#define CHECK_TRACE_H

#include "model/machine.h"

void trace_heading(void);

/* @step is 0 for a record that continues a step. Returns whether it printed. */
bool trace_record(size_t step, const struct record *record);

/* The shared variables, and what the store buffers hold. */
void trace_memory(const struct state *state);

/* Prints a paragraph, wrapped, and frees it. */
void paragraph(char *text);

#endif /* CHECK_TRACE_H */
