/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel object that a trial measures, on the paths that have one. */
#ifndef LOCKLAB_SUBJECT_H
#define LOCKLAB_SUBJECT_H

#include <locklab.h>

#include "trial.h"

/* Dies unless the module is there. */
void subject_vet(const struct job *job);

/* These fail the trial on any error. */
int subject_create(const struct job *job);
void subject_read(int handle, struct locklab_stats *stats);

#endif /* LOCKLAB_SUBJECT_H */
