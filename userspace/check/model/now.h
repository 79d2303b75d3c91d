/* SPDX-License-Identifier: GPL-2.0 */
/* The step in progress, for the parts of the machine. */
#ifndef CHECK_NOW_H
#define CHECK_NOW_H

#include "machine.h"

extern struct now {
	struct state *state;
	struct thread *thread;
	unsigned int t;
	enum choice choice;	/* becomes GO once it has been used */
	unsigned int older;	/* becomes 0 likewise */
	struct outcome *outcome;
} now;

static inline void show(int how, const struct op *op, u64 found, u64 left, enum sleep sleep)
{
	if (machine.watcher)
		machine.watcher(&(struct record) { how, *op, found, left, sleep, {} });
}

#endif /* CHECK_NOW_H */
