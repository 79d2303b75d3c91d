/* SPDX-License-Identifier: LGPL-2.1 */
/* Names for addresses. Call these under the guard; they are safe in a signal handler. */
#ifndef LOCKLAB_POSIX_NAMES_H
#define LOCKLAB_POSIX_NAMES_H

#include "session.h"

/* Such as "worker+0x2c", or "pigz+0x91f0" in a stripped program. */
void name_code(char name[LOCKLAB_NAME_SIZE], const void *address);

/* A variable's symbol, such as "forks[2]"; else the call, such as "mutex@new_queue+0x1c". */
void name_object(char name[LOCKLAB_NAME_SIZE], enum posix_type type, const void *object,
		 const void *call);

/* Gives @object the name that the program opened it by. */
void remember_name(const void *object, const char *name);

/* Replaces whatever is not printable ASCII. */
void make_plain(char *name);

#endif /* LOCKLAB_POSIX_NAMES_H */
