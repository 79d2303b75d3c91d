/* SPDX-License-Identifier: GPL-2.0 */
/* The guest around the module: its files, CPUs and scheduler. Paths are printf formats. */
#ifndef SUPPORT_MACHINE_H
#define SUPPORT_MACHINE_H

#include "check.h"

#define DEBUGFS		"/sys/kernel/debug/locklab"
#define PARAMETERS	"/sys/module/locklab/parameters"

#define ALICE	1000
#define BOB	1001

/* The whole file, valid until this thread reads another. NULL, and errno, on error. */
char *read_file(const char *path, ...) __attribute__((format(printf, 1, 2)));

/* Zero, or a negative errno. */
int write_file(const char *text, const char *path, ...) __attribute__((format(printf, 2, 3)));

/* The number on the line of @text that starts with @key and a colon or space. */
uint64_t number_in(const char *text, const char *key);

int set_parameter(const char *name, uint64_t value);

unsigned int online_cpus(void);

/* A @tid of 0 is the caller. */
void pin(pid_t tid, unsigned int cpu);

/* SCHED_FIFO, or with priority 0 the normal policy. Children do not inherit it. */
int set_realtime(pid_t tid, int priority);

/* Take CPU 1 away and bring it back. False if this machine cannot. */
bool replug_cpu(void);

#endif /* SUPPORT_MACHINE_H */
