/* SPDX-License-Identifier: GPL-2.0 */
/* Whole files. */
#ifndef LOCKLAB_LAB_FILES_H
#define LOCKLAB_LAB_FILES_H

#include <stdbool.h>
#include <stddef.h>

#include "front/scratch.h"

struct bytes {
	char *data;		/* with a NUL after them; the holder frees it */
	size_t size;
};

/* Reads at most @limit bytes. Dies if it cannot. */
struct bytes read_bytes(const char *path, size_t limit);

/* Makes a new file in @folder. False if the name is taken; dies on any other failure. */
bool create_file(const char *folder, const char *name, const char *data, size_t size);

/* Calls @visit for each file directly in @folder, which need not exist. */
void visit_files(const char *folder, void (*visit)(const char *path, const char *name, void *),
		 void *context);

/* @text as valid UTF-8, with '?' for control characters. The caller frees it. */
char *printable_copy(const char *text, bool keep_newlines);

#endif /* LOCKLAB_LAB_FILES_H */
