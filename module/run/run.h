/* SPDX-License-Identifier: GPL-2.0 */
#ifndef LOCKLAB_RUN_H
#define LOCKLAB_RUN_H

#include "core/member.h"

int ll_run(struct ll_member *member, const struct locklab_run *given, struct locklab_run *answer,
	   bool alone);

#endif /* LOCKLAB_RUN_H */
