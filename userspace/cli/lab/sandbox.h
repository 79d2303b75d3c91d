/* SPDX-License-Identifier: GPL-2.0 */
/* Confining the compiler, which reads whatever a submission tells it to. */
#ifndef LOCKLAB_LAB_SANDBOX_H
#define LOCKLAB_LAB_SANDBOX_H

#include <stdbool.h>

bool sandbox_available(void);

/* Adds a file or folder that the compiler may read. It need not exist. */
void sandbox_allow(const char *folder, const char *name);

/* Would the compiler be able to read @path? */
bool sandbox_shows(const char *path);

/* From here on, this process and its children have limits, and write only in @folder. */
void sandbox_enter(const char *folder);

#endif /* LOCKLAB_LAB_SANDBOX_H */
