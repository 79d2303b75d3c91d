/* SPDX-License-Identifier: GPL-2.0 */
/* Running the programs that the grader needs. */
#ifndef LOCKLAB_LAB_PROCESS_H
#define LOCKLAB_LAB_PROCESS_H

#define OUT_OF_TIME	(-1)

struct process {
	const char *const *argv;
	const char *output;		/* a file for stdout */
	const char *errors;		/* one for stderr; NULL keeps ours */
	unsigned int seconds;		/* 0 for no limit */
	void (*prepare)(const void *context);	/* optional; runs in the child */
	const void *context;
};

/* Returns its exit status as a shell would, or OUT_OF_TIME. Ctrl-C ends it, and us. */
int run_process(const struct process *process);

#endif /* LOCKLAB_LAB_PROCESS_H */
