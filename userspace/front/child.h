/* SPDX-License-Identifier: GPL-2.0 */
/* Waiting for a child process, and for Ctrl-C. */
#ifndef LOCKLAB_CHILD_H
#define LOCKLAB_CHILD_H

#include <stdbool.h>
#include <sys/types.h>

/* As a shell has them. */
#define EXIT_CANNOT_RUN		126
#define EXIT_NOT_FOUND		127
#define EXIT_SIGNAL_BASE	128

/* From here on SIGINT, SIGTERM and SIGHUP only end waits, and are remembered. */
void catch_interrupts(void);

/* The signal that has come, or 0. */
int interrupted(void);

/* The same, unless a terminal sent it to our children too. Each is told once. */
int interrupt_to_pass_on(void);

/* If one has come, end as it would have ended us, so that a shell's loop stops. */
void obey_interrupt(void);

/* True once @child has ended. False after a signal, or a tenth of a second. */
bool await_child(pid_t child, int *status);

/* Runs a command, passing interrupts on, and returns its status as a shell would. */
int run_program(char **argv);

#endif /* LOCKLAB_CHILD_H */
