/* SPDX-License-Identifier: GPL-2.0 */
/* From an address to the program's own line of source, by its debug information. */
#ifndef LOCKLAB_EXEC_SOURCE_H
#define LOCKLAB_EXEC_SOURCE_H

#include <stdint.h>

struct source {
	const char *file;		/* NULL if it is not known */
	int line;
	const char *inlined;		/* its function, mangled, if that is part of another */
};

struct sources;

/* *@sources starts as NULL, and keeps what has been read of the file @fd. */
struct source find_source(struct sources **sources, int fd, uint64_t address);

#endif /* LOCKLAB_EXEC_SOURCE_H */
