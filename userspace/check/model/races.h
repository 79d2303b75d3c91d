/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Data races: two threads touch one variable, one writes, one uses no accessor,
 * and nothing orders the two.
 */
#ifndef CHECK_RACES_H
#define CHECK_RACES_H

#include "history.h"
#include "now.h"

/* Under sc, tso and pso: could another thread's access come straight after the plain @op? */
void races_look_around(const struct op *op);

/* The rest is for weak memory, and needs the history to be open. */

/* Judges @op against the accesses so far, and adds it. @read is the view that it read. */
void races_judge(const struct op *op, bool writes, const struct view *read);

/* A fence or release: the thread's plain reads so far are over before what it stores next. */
void races_bound_reads(void);

/* Adds to the @view of a store to @cell what even a relaxed store tells of earlier accesses. */
void races_carry(struct view *view, u32 cell);

#endif /* CHECK_RACES_H */
