// SPDX-License-Identifier: GPL-2.0
/* The sentences under a run's table. */
#include <stdlib.h>

#include "machine.h"
#include "overlap.h"
#include "present.h"
#include "table.h"

/* A smaller gap than this is within a short run's noise. */
#define WELL_BEHIND	0.8

static void print_note(FILE *stream, char *text)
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

static bool is_lock_like(const struct result *result)
{
	const struct ll_kind *kind = &result->job.kind->declared;

	return result->verdict == OK && !(kind->flags & LOCKLAB_KIND_BROKEN) && !kind->increment &&
	       kind->claims & LOCKLAB_CLAIM_MUTUAL_EXCLUSION && kind->family != LOCKLAB_FAMILY_MONITOR &&
	       result->job.config.value <= 1 && !result->job.run.read_percent;
}

static bool is_fair(const struct result *result)
{
	return result->job.kind->declared.claims & LOCKLAB_CLAIM_STARVATION_FREE;
}

static bool trails(const struct result *fair, const struct result *unfair)
{
	return is_lock_like(fair) && is_lock_like(unfair) && is_fair(fair) && !is_fair(unfair) &&
	       fair->job.path == unfair->job.path && fair->job.run.threads > 1 &&
	       fair->job.run.threads == unfair->job.run.threads &&
	       fair->job.run.hold_ns == unfair->job.run.hold_ns &&
	       fair->job.run.think_ns == unfair->job.run.think_ns &&
	       fair->ops_per_sec < WELL_BEHIND * unfair->ops_per_sec;
}

static const char *cost_of_turns(const struct result *fair)
{
	if (fair->shown->whole.stats.sleeps)
		return "that thread is asleep, so each hand-off waits for a wake-up";
	if (fair->job.run.threads > this_machine()->cpus || has_more_cpus_than_cores(this_machine()))
		return "with more threads than cores that one is often not running, and all wait until it is";
	return "that moves the lock and its data to another CPU's cache each time";
}

void explain_cost_of_fairness(const struct result *results, size_t count)
{
	for (const struct result *fair = results; fair < results + count; fair++) {
		for (const struct result *unfair = results; unfair < results + count; unfair++) {
			if (!trails(fair, unfair))
				continue;
			print_note(stdout, format("With %u threads, %s trails %s. That is the price of fairness, and no bug: it must go to the thread whose turn it is, and %s. An unfair lock goes back to whoever is running. OVERTAKEN, the most acquisitions by others during one wait, shows who pays for that.",
						  fair->job.run.threads,
						  fair->job.kind->declared.name,
						  unfair->job.kind->declared.name,
						  cost_of_turns(fair)));
			return;
		}
	}
}
