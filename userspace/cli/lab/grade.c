// SPDX-License-Identifier: GPL-2.0
/*
 * A submission's checks in userspace share a guest. A module can do anything
 * to its kernel, so each check that loads one comes later, and alone.
 *
 * Trusted submissions all share their guests, and the checker needs none.
 */
#include "build.h"
#include "front/child.h"
#include "front/message.h"
#include "grade.h"
#include "sandbox.h"

/* The guest's CPUs, or 0 for the host. */
static unsigned int place_of(const struct check *check, const struct terms *terms)
{
	return terms->trusted && check->type < BY_TEST ? 0 : check->cpus;
}

static bool is_alone(const struct check *check, const struct terms *terms)
{
	return !terms->trusted && check->type == BY_RUN;
}

static size_t checks_in(const struct submission *submission)
{
	return submission->error ? 0 : submission->lab->check_count;
}

/* A check that failed of its own accord keeps its own reason. */
static void apply_needs(struct submission *submission)
{
	for (size_t i = 0; i < checks_in(submission); i++) {
		int needs = submission->lab->checks[i].needs;

		if (needs >= 0 && submission->marks[needs].state == FAILED &&
		    submission->marks[i].state != FAILED)
			fail_mark(&submission->marks[i], "It counts only once %s succeeds.",
			     submission->lab->checks[needs].name);
	}
}

static const struct check *next_check(const struct submission *group, size_t count)
{
	const struct check *next = NULL;

	for (size_t s = 0; s < count; s++) {
		for (size_t i = 0; i < checks_in(&group[s]); i++) {
			const struct check *check = &group[s].lab->checks[i];

			if (group[s].marks[i].state == PENDING && (!next || check->type < next->type))
				next = check;
		}
	}
	return next;
}

static bool sit_together(const struct check *a, const struct check *b, const struct terms *terms)
{
	return a == b || (place_of(a, terms) == place_of(b, terms) &&
			  !is_alone(a, terms) && !is_alone(b, terms));
}

static void grade_group(struct submission *group, size_t count, const struct terms *terms)
{
	for (const struct check *first; (first = next_check(group, count));) {
		struct sitting *sitting = sitting_new(terms, place_of(first, terms));

		for (size_t s = 0; s < count; s++)
			for (size_t i = 0; i < checks_in(&group[s]); i++)
				if (group[s].marks[i].state == PENDING &&
				    sit_together(first, &group[s].lab->checks[i], terms))
					sitting_add(sitting, &group[s], i);
		sitting_hold(sitting);
		for (size_t s = 0; s < count; s++)
			apply_needs(&group[s]);
	}
	for (size_t s = 0; s < count; s++)
		for (size_t i = 0; i < checks_in(&group[s]); i++)
			if (group[s].marks[i].state == UNDECIDED)
				group[s].error = format("%s has no verdict: %s", group[s].lab->checks[i].name,
							group[s].marks[i].reason);
}

static void refuse_exposed(const char *path)
{
	if (sandbox_shows(path))
		die("%s is among the compiler's own folders, where a submission could read it. Move it",
		    path);
}

void grade_submissions(struct submission *submissions, size_t count, const struct terms *terms)
{
	size_t step = terms->trusted ? count : 1, gradable = 0;

	for (size_t s = 0; s < count; s++)
		gradable += !submissions[s].error;
	if (!gradable)
		return;
	if (!terms->trusted && !sandbox_available())
		die("this kernel has no Landlock, so a submission could #include the solution. Grade on Linux 5.13 or later with landlock in /sys/kernel/security/lsm; or, for your own work, give --trusted");

	catch_interrupts();
	prepare_builds(terms->kernel);
	refuse_exposed(lab_at(0)->folder);
	for (size_t s = 0; s < count; s++)
		refuse_exposed(submissions[s].folder);

	for (size_t s = 0; s < count; s += step) {
		if (step > 1)
			say("grading %zu folders together", count);
		else
			say("grading %zu of %zu: %s", s + 1, count, submissions[s].path);
		grade_group(&submissions[s], step, terms);
	}
}
