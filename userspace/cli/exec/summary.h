/* SPDX-License-Identifier: GPL-2.0 */
/* Passing on the library's messages, and counting what the program's locks did. */
#ifndef LOCKLAB_EXEC_SUMMARY_H
#define LOCKLAB_EXEC_SUMMARY_H

#include "../../posix/session.h"

/* A copy of the site's name that is fit to print, whatever the program did to it. */
void read_site_name(const struct session *session, unsigned int site, char *name);

void print_messages(struct session *session);

/* Counts the objects of processes that have died, before the module forgets them. */
void settle_the_dead(struct session *session);

/* Counts all the rest, and removes the shared objects that nobody destroyed. */
void close_session(struct session *session);

void print_summary(const struct session *session, unsigned int rows);

#endif /* LOCKLAB_EXEC_SUMMARY_H */
