// SPDX-License-Identifier: GPL-2.0
/* The sentences under a run's table: what failed, and what not to trust. */
#include <stdlib.h>

#include "overlap.h"
#include "present.h"
#include "table.h"

void print_note(FILE *stream, char *text)
{
	fputc('\n', stream);
	print_paragraph(stream, 0, text);
	free(text);
}

static const char *breach_of(enum locklab_family family)
{
	switch (family) {
	case LOCKLAB_FAMILY_SEMAPHORE:
		return "more threads were inside than there are permits";
	case LOCKLAB_FAMILY_RWLOCK:
		return "a writer met another thread inside";
	case LOCKLAB_FAMILY_MONITOR:
		return "a thread came between a signal and its waiter";
	case LOCKLAB_FAMILY_BARRIER:
		return "a thread went on before all had arrived";
	case LOCKLAB_FAMILY_EVENT_COUNTER:
		return "a thread went on before the count that it awaited";
	case LOCKLAB_FAMILY_MAILBOX:
		return "a message was lost, doubled or out of order";
	default:
		return "two threads were in the critical section at once";
	}
}

static char *meaning_of(const struct result *result)
{
	const struct locklab_stats *stats = &result->shown->whole.stats;

	switch (result->verdict) {
	case LOST_UPDATES:
		return format("lost %llu updates: two threads loaded the same count, and both stored it plus one, so it did not keep them apart.",
			      stats->lost_updates);
	case VIOLATION:
		return format("broke its promise %llu times: %s.", stats->violations,
			      breach_of(result->job.kind->declared.family));
	case DEADLOCK:
		return format("deadlocked after %llu passes: every thread still running was waiting for another, so none could go on.",
			      result->shown->whole.passes);
	default:
		return format("met an interrupt deadlock %llu times: the handler wanted the lock while the thread that it had interrupted held it or was ahead in line. A real handler would spin for ever; this one backed out.",
			      stats->irq_deadlocks);
	}
}

static char *advice_for(const struct result *result)
{
	const struct kind *kind = result->job.kind;

	if (result->verdict == IRQ_DEADLOCK)
		return format("The cure is --context irq.");
	if (kind->declared.context == LOCKLAB_CONTEXT_IRQ)
		return format("Switching interrupts off does nothing about another CPU.");
	if (kind->origin == FROM_ALGORITHMS)
		return format("'locklab check %s' looks for the steps that lead there.",
			      kind->declared.name);
	return format("'locklab check FILE.c' looks for the steps that lead there.");
}

static bool repeats_an_earlier(const struct result *results, const struct result *result)
{
	for (; results < result; results++)
		if (results->job.kind == result->job.kind && results->verdict == result->verdict)
			return true;
	return false;
}

void explain_failures(FILE *stream, const struct result *results, size_t count)
{
	for (const struct result *result = results; result < results + count; result++) {
		unsigned int threads = result->job.run.threads;
		char *meaning, *advice;

		if (result->verdict == OK || repeats_an_earlier(results, result))
			continue;
		meaning = meaning_of(result);
		advice = advice_for(result);
		print_note(stream, format("With %u thread%s, %s %s %s", threads,
					  threads == 1 ? "" : "s", result->job.kind->declared.name,
					  meaning, advice));
		free(meaning);
		free(advice);
	}
}

void explain_lack_of_overlap(FILE *stream, const struct result *results, size_t count)
{
	for (const struct result *result = results; result < results + count; result++) {
		const struct job *job = &result->job;

		if (!needs_more_overlap(result))
			continue;
		print_note(stream, format("The ok of %s with %u thread%s shows nothing: %s. Give it a longer --time, or a machine with idle CPUs.",
					  job->kind->declared.name, job->run.threads,
					  job->run.threads == 1 ? "" : "s",
					  overlap_of(result) == OVERLAP_UNKNOWN ?
					  "with statistics off, it is not known whether the threads overlapped" :
					  job->run.irq_rate_hz ?
					  "the interrupt did not overlap the threads often enough, though the run was made again" :
					  "the threads did not overlap, but ran one after another, though the run was made again"));
	}
}

static bool always_passed(const struct result *results, size_t count, const struct kind *kind)
{
	for (size_t i = 0; i < count; i++)
		if (results[i].job.kind == kind && results[i].verdict != OK)
			return false;
	return true;
}

void explain_luck(const struct result *results, size_t count)
{
	for (const struct result *result = results; result < results + count; result++) {
		const struct kind *kind = result->job.kind;

		if (kind->origin != FROM_ALGORITHMS || !(kind->declared.flags & LOCKLAB_KIND_BROKEN) ||
		    !always_passed(results, count, kind) || repeats_an_earlier(results, result))
			continue;
		print_note(stdout, format("%s is wrong on purpose, and was lucky: its race did not come up. A run can show a bug, but never that there is none. Try 'locklab check %s'.",
					  kind->declared.name, kind->declared.name));
	}
}

char *name_result(const struct result *result, const struct result *results, size_t count)
{
	const struct locklab_run *run = &result->job.run;
	char *hold = format_time(run->hold_ns), *think = format_time(run->think_ns), *name;
	bool holds = false, thinks = false;

	for (size_t i = 0; i < count; i++) {
		holds |= results[i].job.run.hold_ns != run->hold_ns;
		thinks |= results[i].job.run.think_ns != run->think_ns;
	}
	name = format("%s with %u thread%s%s%s%s%s", result->job.kind->declared.name, run->threads,
		      run->threads == 1 ? "" : "s", holds ? " and --hold " : "", holds ? hold : "",
		      thinks ? " and --think " : "", thinks ? think : "");
	free(hold);
	free(think);
	return name;
}

static void explain_lack_of_steady_state(const struct result *results, size_t count)
{
	const struct result *first = NULL;
	size_t unsteady = 0;
	char *name;

	for (const struct result *result = results; result < results + count; result++) {
		if (result->shown->steady || result->verdict == DEADLOCK)
			continue;
		first = first ?: result;
		unsteady++;
	}
	if (!first)
		return;
	name = name_result(first, results, count);
	print_note(stdout, format("%s reached no steady state%s: the threads did not all contend for long enough for each to have a pass. So there is no fairness, and the rate is that of the whole run, when some may have run alone. %s",
				  name, unsteady > 1 ? ", nor did the others that lack a fairness" : "",
				  first->job.run.iterations ? "Use --time, or more --iterations." :
							      "Give it a longer --time."));
	free(name);
}

static enum cause chief_cause(const struct disturbance *disturbance)
{
	enum cause chief = 0;

	for (enum cause cause = 0; cause < CAUSES; cause++)
		if (disturbance->taken_ns[cause] > disturbance->taken_ns[chief])
			chief = cause;
	return chief;
}

static const char *reason_for_not_knowing(const struct disturbance *disturbance)
{
	if (disturbance->unseen[OTHER_WORK])
		return "/proc/stat does not say how the CPUs were used";
	if (disturbance->unseen[STEAL_TIME])
		return "this is a guest, and its host does not say how much time it kept back";
	if (disturbance->hidden_ns > disturbance->blur_ns)
		return "the threads waited for CPUs, and a quota could be set where this process cannot see it";
	return "so short a run is below what the system's counters can show";
}

static void explain_disturbance(const struct result *results, size_t count)
{
	static const char *const causes[CAUSES] = {
		"other processes", "the host of this guest", "a CPU quota",
	};
	const struct result *unknown = NULL;
	struct disturbance sum = {};
	char *name;

	for (const struct result *result = results; result < results + count; result++) {
		if (was_disturbed(&result->disturbance) == DISTURBED)
			disturbance_add(&sum, &result->disturbance);
		else if (was_disturbed(&result->disturbance) == PERHAPS_DISTURBED)
			unknown = unknown ?: result;
	}
	if (sum.offered_ns) {
		print_note(stdout, format("DISTURBED is the share of a run's CPUs that was taken from it, here mostly by %s. That changes every figure but the verdict, so measure again before you quote one.",
					  causes[chief_cause(&sum)]));
	} else if (unknown) {
		name = name_result(unknown, results, count);
		print_note(stdout, format("It is not known whether other work disturbed %s: %s.", name,
					  reason_for_not_knowing(&unknown->disturbance)));
		free(name);
	}
}

void explain_doubts(const struct result *results, size_t count)
{
	explain_lack_of_steady_state(results, count);
	explain_disturbance(results, count);
}
