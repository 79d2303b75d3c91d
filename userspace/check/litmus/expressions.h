/* SPDX-License-Identifier: GPL-2.0 */
/* Translating the expressions of a litmus test's threads into C. */
#ifndef CHECK_LITMUS_EXPRESSIONS_H
#define CHECK_LITMUS_EXPRESSIONS_H

#include "test.h"

/* Each has the type long in C, and so does each variable. */
struct expression {
	char *text;			/* whoever uses the expression frees it */
	bool dependent;			/* it comes from a load */
	struct location *variable;	/* the one whose address it plainly is, or NULL */
	struct location *local;		/* the register that it plainly is, or NULL */
	bool dereferenced;		/* it stands for the variable at the address @text */
	bool is_void;
};

/* The thread whose code is being read. */
struct reader {
	int thread;
	bool has_unlocked;
	bool stored_dependent;		/* it has stored something that came from a load */
};

extern struct reader reader;

/* An assignment is an expression too. */
struct expression read_expression(void);

/* The value of @expression, which is a plain load if it is "*x". */
struct expression evaluated(struct expression expression);

/* "@local = @value", which takes over @value. */
struct expression assign(struct location *local, struct expression value);

/* The pointer to load from, in C. Takes over @address. */
char *load_pointer(struct expression address, bool acquires);

void note_store(const struct expression *address, const struct expression *value);

/* Reads the arguments of the function @name, from the "(" on. */
struct expression read_call(const char *name);

#endif /* CHECK_LITMUS_EXPRESSIONS_H */
