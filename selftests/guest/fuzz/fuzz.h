/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A move makes one plausible call, which submit() now and then spoils. Any file
 * in this folder can add a MOVE(). It may block: signals come all the time.
 */
#ifndef FUZZ_H
#define FUZZ_H

#include "support/kinds.h"
#include "support/random.h"
#include "support/roster.h"

struct move {
	const char *name;
	int (*make)(void);		/* returns the call's result */
	unsigned int weight;
};

DECLARE_ROSTER(move);

#define MOVE(id, how_often)						\
	static int make_##id(void);					\
	ENROL(move, id, .make = make_##id, .weight = how_often);	\
	static int make_##id(void)

#define FAMILY(name)	(1U << LOCKLAB_FAMILY_##name)
#define ANY_FAMILY	(~0U)

/* pool.c: the handles that all threads share. */
void keep_handle(int handle, unsigned int family);
int some_handle(unsigned int families);

/* mutate.c */
uint64_t odd_number(void);

/* Usually below @limit, and otherwise odd. */
uint64_t some_number(unsigned int limit);

/* Usually @size zeros that end at a guard page, and otherwise no good. */
void *some_buffer(size_t size);

int submit(struct op op);

/* Fail if the last buffer holds a kernel address, or the debug kernel's poison. */
void check_buffer(void);

#endif /* FUZZ_H */
