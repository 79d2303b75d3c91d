/* SPDX-License-Identifier: LGPL-2.1 */
/* What the library tells "locklab exec". All of it is safe in a signal handler. */
#ifndef LOCKLAB_POSIX_REPORT_H
#define LOCKLAB_POSIX_REPORT_H

#include <sys/types.h>

#include "session.h"

/* Without a session, messages go to stderr and nothing is counted. */
void join_session(const char *path, ino_t inode);

__attribute__((format(printf, 1, 2))) void tell(const char *fmt, ...);

/* For a call that can neither be honoured nor fail: ends the process with status 2. */
__attribute__((format(printf, 1, 2), noreturn)) void give_up(const char *fmt, ...);

/* Says, the first time only, that @what is left to glibc. */
void tell_once(atomic_bool *told, const char *what);

/* @pid is 0 for an object that processes share. */
void enter_object(uint64_t id, enum posix_type type, const char *name, pid_t pid);
void settle_object(uint64_t id, int handle);

/* Returns what end_note() takes, which may be NULL. */
struct note *begin_note(enum wait_reason reason, uint64_t id, pid_t holder);
void end_note(void *note);

#endif /* LOCKLAB_POSIX_REPORT_H */
