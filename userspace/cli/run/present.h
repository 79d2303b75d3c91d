/* SPDX-License-Identifier: GPL-2.0 */
/* Showing concluded results, and saying what they mean. */
#ifndef LOCKLAB_PRESENT_H
#define LOCKLAB_PRESENT_H

#include "records.h"
#include "result.h"

void present_results(const struct result *results, size_t count, enum output output);

/* A paragraph for each kind's failure, if any. */
void explain_failures(FILE *stream, const struct result *results, size_t count);

/* A paragraph for each wrong kind that passed. */
void explain_luck(const struct result *results, size_t count);

/* A paragraph for each ok that may be only because the threads never met. */
void explain_lack_of_overlap(FILE *stream, const struct result *results, size_t count);

/* A paragraph, if a fair lock is well behind an unfair one. */
void explain_cost_of_fairness(const struct result *results, size_t count);

#endif /* LOCKLAB_PRESENT_H */
