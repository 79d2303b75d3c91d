/* SPDX-License-Identifier: GPL-2.0 */
/* A sitting: some checks, made one after another in one place by the proctor. */
#ifndef LOCKLAB_LAB_SITTING_H
#define LOCKLAB_LAB_SITTING_H

#include "submission.h"

struct terms {
	const char *kernel;		/* NULL for the default */
	unsigned int seconds;		/* for each check */
	bool trusted;
};

struct sitting;

/* @cpus is the guest's, or 0 for the host. */
struct sitting *sitting_new(const struct terms *terms, unsigned int cpus);

/* Compiles what the check needs. If that fails, so has the check. */
void sitting_add(struct sitting *sitting, struct submission *submission, size_t check);

/* Makes the checks, settles each one's mark, and frees the sitting. */
void sitting_hold(struct sitting *sitting);

#endif /* LOCKLAB_LAB_SITTING_H */
