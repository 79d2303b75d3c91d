/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Address dependencies, which order loads in the kernel's model with no fence.
 *
 * They are found by experiment. A word of a thread's stack is tainted if it
 * comes from a load that has not been acquired. Each stretch of code is run again
 * with one such word changed. If it goes the same way but touches another
 * address, that access is dependent, and whatever else differs is tainted.
 */
#ifndef CHECK_DEPENDENCE_H
#define CHECK_DEPENDENCE_H

#include "thread.h"

/* A byte for each word of the stack, counting down from its top. */
#define TAINT_SIZE(depth)	((depth) / sizeof(u32))

/*
 * The thread has just run from @from, whose taint is @before. This sets
 * request.dependent and fills in @after, and leaves the thread as it was.
 * Real memory is left in disorder.
 */
void trace_dependence(const struct launch *from, const u8 *before, u8 *after);

#endif /* CHECK_DEPENDENCE_H */
