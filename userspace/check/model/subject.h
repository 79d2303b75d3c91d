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
	bool unordered;				/* its loads do not say if they acquire */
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

/* A place in its code, in fewer bits. 0 stands for none. */
static inline u32 site_offset(uintptr_t site)
{
	return site ? site - subject.base : 0;
}

static inline uintptr_t site_from(u32 offset)
{
	return offset ? subject.base + offset : 0;
}

#endif /* CHECK_SUBJECT_H */
