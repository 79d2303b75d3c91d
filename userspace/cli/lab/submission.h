/* SPDX-License-Identifier: GPL-2.0 */
/* One student's folder, and the marks that it has earned so far. */
#ifndef LOCKLAB_LAB_SUBMISSION_H
#define LOCKLAB_LAB_SUBMISSION_H

#include "paper.h"

struct submission {
	char *path;			/* as it was named, made printable */
	char *folder;			/* where its files are */
	const struct lab *lab;		/* NULL if that is unknown */
	char *error;			/* why it could not be graded, or NULL */
	const struct paper *papers[MAX_FILES];
	struct mark marks[MAX_CHECKS];
};

/* With no @lab, the files that are there say which it is. */
void open_submission(struct submission *submission, const char *path, const struct lab *lab);

/* Puts its files on @pile. The checks of one that is missing or unfit fail. */
void hand_in(struct submission *submission, struct paper **pile);

/* Takes the marks of its papers, once they are graded. */
void collect_marks(struct submission *submission);

unsigned int score_of(const struct submission *submission);

#endif /* LOCKLAB_LAB_SUBMISSION_H */
