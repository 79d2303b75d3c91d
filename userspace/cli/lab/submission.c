// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "front/message.h"
#include "submission.h"

#define MAX_FILE_SIZE	(1 << 20)
#define MAX_REASON	1500
#define MAX_NESTING	2

static bool look_at(const char *folder, const char *name, struct stat *about)
{
	char *path = format("%s/%s", folder, name);
	bool found = !lstat(path, about);

	free(path);
	return found;
}

static size_t files_present(const char *folder, const struct lab *lab)
{
	struct stat about;
	size_t count = 0;

	for (size_t i = 0; i < lab->file_count; i++)
		count += look_at(folder, lab->files[i], &about);
	return count;
}

/* The lab that has the most of its files in @folder, unless there is a tie. */
static const struct lab *recognize(const char *folder)
{
	const struct lab *best = NULL;
	size_t most = 0;

	for (size_t i = 0; lab_at(i); i++) {
		size_t count = files_present(folder, lab_at(i));

		if (count >= most)
			best = count > most ? lab_at(i) : NULL;
		most = count > most ? count : most;
	}
	return best;
}

/* An unpacked archive often has its files one folder down. */
static char *only_subfolder(const char *folder)
{
	DIR *stream = opendir(folder);
	char *found = NULL;
	struct stat about;
	int count = 0;

	if (!stream)
		return NULL;
	for (const struct dirent *entry; (entry = readdir(stream));)
		if (*entry->d_name != '.' && strcmp(entry->d_name, "__MACOSX") != 0 &&
		    look_at(folder, entry->d_name, &about) && S_ISDIR(about.st_mode) && !count++)
			found = format("%s/%s", folder, entry->d_name);
	closedir(stream);
	if (count == 1)
		return found;
	free(found);
	return NULL;
}

void open_submission(struct submission *submission, const char *path, const struct lab *lab)
{
	struct stat about;

	submission->path = printable_copy(path, false);
	submission->folder = format("%s", path);
	submission->lab = lab;
	if (stat(path, &about) || !S_ISDIR(about.st_mode) || access(path, R_OK | X_OK)) {
		submission->error = format("it is not a folder that can be read");
		return;
	}

	for (int depth = 0; depth <= MAX_NESTING; depth++) {
		char *inner;

		submission->lab = lab ?: recognize(submission->folder);
		if (submission->lab && files_present(submission->folder, submission->lab))
			return;
		inner = only_subfolder(submission->folder);
		if (!inner)
			break;
		free(submission->folder);
		submission->folder = inner;
	}
	if (!submission->lab)
		submission->error = format("its files do not say which lab it is. Give --lab NAME");
}

struct bytes submitted_file(const struct submission *submission, const struct check *check,
			    struct mark *mark)
{
	char *path = format("%s/%s", submission->folder, check->file);
	struct bytes bytes = {};
	const char *problem;
	struct stat about;

	/* A link could point at the solution, and a FIFO would never end. */
	if (lstat(path, &about))
		fail_mark(mark, "%s was not handed in.", check->file);
	else if (!S_ISREG(about.st_mode) || access(path, R_OK))
		fail_mark(mark, "%s is not an ordinary, readable file.", check->file);
	else if (about.st_size > MAX_FILE_SIZE)
		fail_mark(mark, "%s is over 1 MiB.", check->file);
	else
		bytes = read_bytes(path, MAX_FILE_SIZE);
	free(path);

	problem = bytes.data ? make_utf8(&bytes) : NULL;
	if (problem) {
		fail_mark(mark, "%s %s. Save it as UTF-8.", check->file, problem);
		free(bytes.data);
		return (struct bytes) {};
	}
	return bytes;
}

__attribute__((format(printf, 2, 0)))
static void give_reason(struct mark *mark, const char *fmt, va_list arguments)
{
	char reason[MAX_REASON];

	vsnprintf(reason, sizeof(reason), fmt, arguments);
	for (char *end = strchr(reason, '\0'); end > reason && end[-1] == '\n';)
		*--end = '\0';
	free(mark->reason);
	mark->reason = printable_copy(reason, true);
}

void fail_mark(struct mark *mark, const char *fmt, ...)
{
	va_list arguments;

	va_start(arguments, fmt);
	give_reason(mark, fmt, arguments);
	va_end(arguments);
	mark->state = FAILED;
}

void leave_undecided(struct mark *mark, const char *fmt, ...)
{
	va_list arguments;

	va_start(arguments, fmt);
	give_reason(mark, fmt, arguments);
	va_end(arguments);
	mark->state = UNDECIDED;
}

unsigned int score_of(const struct submission *submission)
{
	unsigned int score = 0;

	for (size_t i = 0; submission->lab && i < submission->lab->check_count; i++)
		if (submission->marks[i].state == PASSED)
			score += submission->lab->checks[i].points;
	return score;
}
