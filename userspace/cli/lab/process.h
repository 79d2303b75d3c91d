/* SPDX-License-Identifier: GPL-2.0 */
/* Running the programs that the grader needs. */
#ifndef LOCKLAB_LAB_PROCESS_H
#define LOCKLAB_LAB_PROCESS_H

#include "front/child.h"

/*
 * run_child() with no input, and with its streams added to the files @output
 * and @errors. NULL keeps our stderr. Ctrl-C ends the child, and then us.
 */
struct child_end run_logged(struct child child, const char *output, const char *errors);

#endif /* LOCKLAB_LAB_PROCESS_H */
