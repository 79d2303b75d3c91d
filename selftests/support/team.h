/* SPDX-License-Identifier: GPL-2.0 */
/* The threads of a run. */
#ifndef SUPPORT_TEAM_H
#define SUPPORT_TEAM_H

#include "actor.h"

#define TEAM_SIZE	4

/* The same threads serve every run of a test, spread over the CPUs. */
struct actor *team_member(unsigned int index);

/* Have run.threads members make this RUN call. */
void begin_run(struct op op);

/* The first error of any member, or else how many passes they made. */
long finish_run(void);

long run_team(struct op op);

#endif /* SUPPORT_TEAM_H */
