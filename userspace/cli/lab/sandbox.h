/* SPDX-License-Identifier: GPL-2.0 */
/* Confining a program that does what a submission tells it to, such as the compiler. */
#ifndef LOCKLAB_LAB_SANDBOX_H
#define LOCKLAB_LAB_SANDBOX_H

#include <stdbool.h>

bool sandbox_available(void);

/* Adds a file or folder that it may read. It need not exist. */
void sandbox_allow(const char *folder, const char *name);

/* Would it be able to read @path? */
bool sandbox_shows(const char *path);

struct confinement {
	const char *folder;		/* where it works, and all that it may write */
	unsigned int seconds;		/* of CPU time, for each process */
	unsigned int gibibytes;		/* of memory, likewise */
};

/* Holds this process and its children to a struct confinement. It suits a child's .prepare. */
void sandbox_enter(const void *confinement);

#endif /* LOCKLAB_LAB_SANDBOX_H */
