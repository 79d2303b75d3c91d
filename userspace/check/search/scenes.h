/* SPDX-License-Identifier: GPL-2.0 */
/* A few fixed schedules, which show how a lock's waiters spend their time. */
#ifndef CHECK_SCENES_H
#define CHECK_SCENES_H

#include "habits.h"

/* Notes the habits from FIRST_STAGED on. Earlier states become invalid. */
void stage_scenes(unsigned int threads, struct habits *habits);

#endif /* CHECK_SCENES_H */
