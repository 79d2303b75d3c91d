/* SPDX-License-Identifier: GPL-2.0 */
/* Which checks are made where, and in what order. */
#ifndef LOCKLAB_LAB_GRADE_H
#define LOCKLAB_LAB_GRADE_H

#include "sitting.h"

void grade_submissions(struct submission *submissions, size_t count, const struct terms *terms);

#endif /* LOCKLAB_LAB_GRADE_H */
