// SPDX-License-Identifier: GPL-2.0
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "front/message.h"
#include "submission.h"

#define MAX_FILE_SIZE	(1 << 20)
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

/* If the file is missing or unfit, fails @mark and returns no data. */
static struct bytes submitted_file(const struct submission *submission, const char *file,
				   struct mark *mark)
{
	char *path = format("%s/%s", submission->folder, file);
	struct bytes bytes = {};
	const char *problem;
	struct stat about;

	/* A link could point at the solution, and a FIFO would never end. */
	if (lstat(path, &about))
		fail_mark(mark, "%s was not handed in.", file);
	else if (!S_ISREG(about.st_mode) || access(path, R_OK))
		fail_mark(mark, "%s is not an ordinary, readable file.", file);
	else if (about.st_size > MAX_FILE_SIZE)
		fail_mark(mark, "%s is over 1 MiB.", file);
	else
		bytes = read_bytes(path, MAX_FILE_SIZE);
	free(path);

	problem = bytes.data ? make_utf8(&bytes) : NULL;
	if (problem) {
		fail_mark(mark, "%s %s. Save it as UTF-8.", file, problem);
		free(bytes.data);
		return (struct bytes) {};
	}
	return bytes;
}

void hand_in(struct submission *submission, struct paper **pile)
{
	const struct lab *lab = submission->lab;

	for (size_t f = 0; !submission->error && f < lab->file_count; f++) {
		struct mark loss = {};
		struct bytes text = submitted_file(submission, lab->files[f], &loss);

		if (text.data)
			submission->papers[f] = paper_for(pile, lab, lab->files[f], text);
		for (size_t i = 0; !text.data && i < lab->check_count; i++)
			if (!strcmp(lab->checks[i].file, lab->files[f]))
				fail_mark(&submission->marks[i], "%s", loss.reason);
		free(loss.reason);
	}
}

void collect_marks(struct submission *submission)
{
	const struct lab *lab = submission->lab;

	if (submission->error)
		return;
	for (size_t f = 0; f < lab->file_count; f++) {
		const struct paper *paper = submission->papers[f];

		if (!paper)
			continue;
		for_each_own_check(i, paper) {
			submission->marks[i] = paper->marks[i];
			if (paper->marks[i].reason)
				submission->marks[i].reason = format("%s", paper->marks[i].reason);
		}
	}
	apply_needs(lab, submission->marks);
	for (size_t i = 0; i < lab->check_count && !submission->error; i++)
		if (submission->marks[i].state == UNDECIDED)
			submission->error = format("%s has no verdict: %.*s", lab->checks[i].name,
						   (int)strcspn(submission->marks[i].reason, "\n"),
						   submission->marks[i].reason);
}

unsigned int score_of(const struct submission *submission)
{
	unsigned int score = 0;

	for (size_t i = 0; submission->lab && i < submission->lab->check_count; i++)
		if (submission->marks[i].state == PASSED)
			score += submission->lab->checks[i].points;
	return score;
}
