/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A litmus test, as read from its file: a few threads, and a condition on how
 * they end. As in herd7, the tool that defines the format, types mean nothing.
 * Every variable is one word, and contains a number or a variable's address.
 */
#ifndef CHECK_LITMUS_TEST_H
#define CHECK_LITMUS_TEST_H

#include "model/memory.h"
#include "tokens.h"

#define MAX_LOCATIONS	256
#define SHARED		(-1)

struct constant {
	const struct location *address;		/* if NULL, it is the number */
	long number;
};

/* A shared variable, or one thread's register. */
struct location {
	char *name;
	int thread;		/* or SHARED */
	struct constant initial;
	bool is_pointer;	/* only for how a trace shows it */
	bool judged;		/* its final value is needed */
	bool listed;		/* and is part of the list of final states */
	unsigned int word;	/* if shared or judged: its index in the program's state */

	/* Of the thread whose code is being read. */
	bool is_parameter;
	bool dependent;		/* it has been given something that came from a load */
};

/* A proposition about the final values. */
struct proposition {
	enum { TRUTH, EQUALS, NOT, AND, OR } type;
	const struct proposition *left, *right;
	const struct location *location;
	const struct location *other;		/* what it equals; if NULL, @value */
	struct constant value;
};

struct litmus {
	const char *file;
	char *name;
	const char *stated;	/* the outcome after "Result:" in a comment, or NULL */
	struct location locations[MAX_LOCATIONS];
	unsigned int location_count;
	unsigned int threads;
	char *code[MAX_THREADS];	/* in C */
	bool has_plain_accesses;
	unsigned int locks;		/* calls of spin_lock() and spin_trylock() */

	const struct proposition *filter;	/* NULL lets every ending count */
	const struct proposition *condition;
	char *condition_text;
};

extern struct litmus litmus;

#define for_each_location(location)					\
	for (struct location *location = litmus.locations;		\
	     location < litmus.locations + litmus.location_count; location++)

/* Adds it if it is new. */
struct location *location_named(int thread, const char *name);

bool next_is_type(void);

/* Takes the words of a type, and returns how many stars follow them. */
unsigned int take_type(void);

/* Fills in litmus. Dies on what it does not support. */
void read_litmus(const char *file);

/* Reads "P0(int *x) { ... }", and returns its statements in C. */
char *read_thread(int thread);

/* Writes the test as an LL_PROGRAM(), and returns that file's path. */
char *write_program(void);

#endif /* CHECK_LITMUS_TEST_H */
