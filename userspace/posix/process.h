/* SPDX-License-Identifier: LGPL-2.1 */
/* Starting the library in a process, and starting it again after a fork. */
#ifndef LOCKLAB_POSIX_PROCESS_H
#define LOCKLAB_POSIX_PROCESS_H

#include <signal.h>

#include "binding.h"

struct settings {
	char mutex[LOCKLAB_KIND_SIZE];
	char semaphore[LOCKLAB_KIND_SIZE];
	bool check_order;
	unsigned int max_parties;
};

/*
 * The kernel zeroes this in a child, however it was forked and before any
 * atfork handler runs. So a child can never reach its parent's objects.
 */
struct process {
	_Atomic pid_t pid;
	_Atomic uint32_t guard;
	struct bindings bindings;
};

extern struct settings settings;
extern struct process *process;

/* Every entry point asks this first. False if everything must go to glibc. */
bool on_locklab(void);

pid_t this_thread(void);

/* The thread that now stands for @tid: a child takes over from the thread that forked. */
pid_t heir_of(pid_t tid);

/*
 * The library's one lock of its own, for its rare paths. Signals and
 * cancellation are off under it, so a signal handler may take it too.
 */
struct guard {
	sigset_t signals;
	int cancel_state;
	int error;
};

void guard_enter(struct guard *guard);
void guard_leave(const struct guard *guard);

#endif /* LOCKLAB_POSIX_PROCESS_H */
