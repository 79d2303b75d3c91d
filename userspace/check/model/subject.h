/* SPDX-License-Identifier: GPL-2.0 */
/* The algorithm under check: a shared object, built in or compiled on the spot. */
#ifndef CHECK_SUBJECT_H
#define CHECK_SUBJECT_H

#include <locklab/program.h>

struct span {
	char *start;
	size_t size;
};

struct subject {
	const struct ll_kind *kind;
	const struct ll_program *program;	/* NULL unless it is one */
	bool built_in;
	uintptr_t base;				/* where it is loaded */
	struct span whole;
	struct span globals;			/* its writable variables */
	struct Dwarf *dwarf;
};

extern struct subject subject;

/* Takes a kind, an example, FILE.c or FILE.so. Dies if it cannot be checked. */
void subject_load(const char *name);

/* Compiles @file into the FILE.so at @output, and runs none of it. */
void subject_compile(const char *file, const char *output);

static inline bool span_holds(struct span span, const volatile void *address, size_t size)
{
	uintptr_t offset = (uintptr_t)address - (uintptr_t)span.start;

	return offset < span.size && size <= span.size - offset;
}

#endif /* CHECK_SUBJECT_H */
