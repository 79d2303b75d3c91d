/* SPDX-License-Identifier: GPL-2.0 */
/* Compiling what a check needs, on the host. None of it is run here. */
#ifndef LOCKLAB_LAB_BUILD_H
#define LOCKLAB_LAB_BUILD_H

#include "submission.h"

/* Builds locklab for the guest, and sets up the sandbox. @kernel may be NULL. */
void prepare_builds(const char *kernel);

/* Where locklab is on this machine. Known after prepare_builds(). */
const char *host_prefix(void);

/* The path of what the student's @source compiles to. NULL, with @mark failed, if it does not. */
const char *build_submitted(const struct lab *lab, const struct check *check, struct bytes source,
			    struct mark *mark);

/* The path of the lab's own program for a check of the type "test". */
const char *build_test(const struct lab *lab, const struct check *check);

#endif /* LOCKLAB_LAB_BUILD_H */
