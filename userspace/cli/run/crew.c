// SPDX-License-Identifier: GPL-2.0
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "crew.h"
#include "front/message.h"
#include "machine.h"

#define STACK_SIZE	(256 * 1024UL)
#define ROUSE_SIGNAL	SIGUSR1

static void ignore(int number)
{
}

void crew_dismiss(struct crew *crew)
{
	WRITE_ONCE(crew->stop, true);
	if (!xchg(&crew->give_up, true))
		sem_post(&crew->news);
}

void crew_start_together(struct crew *crew)
{
	/* Sleepers wake one by one, and the first would have the lock to itself. */
	pthread_barrier_wait(&crew->created);
	if ((u32)atomic_inc_return(&crew->ready) == crew->job->run.threads) {
		xchg(&crew->start_ns, ktime_get_ns());
		sem_post(&crew->news);
	}
	/* Pairs with the xchg() above: all that came before the start is seen. */
	while (!smp_load_acquire(&crew->start_ns))
		sched_yield();
}

static void *be_worker(void *argument)
{
	struct worker *worker = argument;
	struct crew *crew = worker->crew;

	WRITE_ONCE(worker->tid, gettid());
	crew->work(worker);
	/* Publishes the figures: pairs with the acquire in count_passes(). */
	smp_store_release(&worker->done, true);

	/*
	 * The rest may be waiting for our next pass. They give up only now, and
	 * not when the time is up, so that even the shortest run meets its deadlock.
	 */
	if (READ_ONCE(crew->stop))
		crew_dismiss(crew);
	if (!atomic_dec_return(&crew->working))
		sem_post(&crew->news);
	return NULL;
}

static void hire(struct crew *crew, unsigned int index)
{
	struct worker *worker = &crew->workers[index];
	pthread_attr_t attributes;
	cpu_set_t cpu;
	int error;

	worker->crew = crew;
	worker->index = index;

	/* Left to the scheduler, a short run's threads may all share one CPU. */
	CPU_ZERO(&cpu);
	CPU_SET(nth_allowed_cpu(index), &cpu);
	pthread_attr_init(&attributes);
	pthread_attr_setaffinity_np(&attributes, sizeof(cpu), &cpu);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	error = pthread_create(&worker->thread, &attributes, be_worker, worker);
	if (error)
		fail_trial("cannot start thread %u of %u: %s. Use fewer, or see 'ulimit -u'",
			   index + 1, crew->job->run.threads, strerror(error));
	pthread_attr_destroy(&attributes);
}

static void await_news(struct crew *crew, u64 until_ns)
{
	struct timespec until = { until_ns / NSEC_PER_SEC, until_ns % NSEC_PER_SEC };

	sem_clockwait(&crew->news, CLOCK_MONOTONIC, &until);
}

/* A signal just before a sleep wakes nobody, so this is done again and again. */
static void rouse(struct crew *crew)
{
	for (unsigned int i = 0; i < crew->job->run.threads; i++)
		if (!READ_ONCE(crew->workers[i].done))
			pthread_kill(crew->workers[i].thread, ROUSE_SIGNAL);
}

static void supervise(struct crew *crew)
{
	u64 duration_ns = crew->job->run.duration_ns, tick_ns = ktime_get_ns() + CREW_TICK_NS;
	unsigned int waited = 0;

	while (atomic_read(&crew->working) && (!crew->patience || waited < crew->patience)) {
		u64 start_ns = READ_ONCE(crew->start_ns), end_ns = U64_MAX, now_ns;

		if (start_ns && duration_ns && !READ_ONCE(crew->stop))
			end_ns = start_ns + duration_ns;
		await_news(crew, min(tick_ns, end_ns));

		now_ns = ktime_get_ns();
		if (now_ns >= end_ns)
			WRITE_ONCE(crew->stop, true);
		if (now_ns >= tick_ns) {
			if (start_ns && crew->watch)
				crew->watch(crew);
			waited += READ_ONCE(crew->give_up);
			tick_ns = ktime_get_ns() + CREW_TICK_NS;
		}
		if (READ_ONCE(crew->give_up))
			rouse(crew);
	}
}

static void count_passes(const struct crew *crew, struct outcome *outcome)
{
	for (unsigned int i = 0; i < crew->job->run.threads; i++) {
		const struct worker *worker = &crew->workers[i];

		/* Pairs with the release in be_worker(). */
		if (smp_load_acquire(&worker->done))
			outcome->elapsed_ns = max(outcome->elapsed_ns, worker->elapsed_ns);
		outcome->thread_passes[i] = READ_ONCE(worker->passes);
		outcome->passes += outcome->thread_passes[i];
	}
}

void crew_run(struct crew *crew, struct outcome *outcome)
{
	unsigned int count = crew->job->run.threads;

	/* With no SA_RESTART, so that it ends a wait. */
	sigaction(ROUSE_SIGNAL, &(struct sigaction){ .sa_handler = ignore }, NULL);
	crew->workers = native_allocate(count * sizeof(*crew->workers));
	if (!crew->workers)
		fail_trial("out of memory");
	sem_init(&crew->news, 0, 0);
	pthread_barrier_init(&crew->created, NULL, count);
	atomic_set(&crew->working, count);

	for (unsigned int i = 0; i < count; i++)
		hire(crew, i);
	supervise(crew);
	count_passes(crew, outcome);
}

void crew_finish_stats(const struct crew *crew, struct locklab_stats *stats)
{
	unsigned int count = crew->job->run.threads;
	struct locklab_thread *shares = allocate(count, sizeof(*shares));

	for (unsigned int i = 0; i < count; i++) {
		shares[i].acquisitions = READ_ONCE(crew->workers[i].passes);
		/* Every worker asked, even one that got nothing. */
		shares[i].wait_steps = 1;
	}
	ll_stats_finish(stats, crew->job->kind->declared.flags, shares, count);
	free(shares);
}
