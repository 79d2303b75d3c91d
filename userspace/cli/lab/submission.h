/* SPDX-License-Identifier: GPL-2.0 */
/* One student's folder, and the marks that it has earned so far. */
#ifndef LOCKLAB_LAB_SUBMISSION_H
#define LOCKLAB_LAB_SUBMISSION_H

#include "files.h"
#include "manifest.h"

struct mark {
	enum { PENDING, PASSED, FAILED, UNDECIDED } state;
	char *reason;
	char *schedule;			/* these two, if the checker gave one */
	char *command;
};

struct submission {
	char *path;			/* as it was named, made printable */
	char *folder;			/* where its files are */
	const struct lab *lab;		/* NULL if that is unknown */
	char *error;			/* why it could not be graded, or NULL */
	struct mark marks[MAX_CHECKS];
};

/* With no @lab, the files that are there say which it is. */
void open_submission(struct submission *submission, const char *path, const struct lab *lab);

/* The file for @check. If it is missing or unfit, fails @mark and returns no data. */
struct bytes submitted_file(const struct submission *submission, const struct check *check,
			    struct mark *mark);

__attribute__((format(printf, 2, 3))) void fail_mark(struct mark *mark, const char *fmt, ...);

/* The check has no verdict, through no fault of the student's. The submission gets no score. */
__attribute__((format(printf, 2, 3))) void leave_undecided(struct mark *mark, const char *fmt, ...);

unsigned int score_of(const struct submission *submission);

#endif /* LOCKLAB_LAB_SUBMISSION_H */
