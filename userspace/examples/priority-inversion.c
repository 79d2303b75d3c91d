// SPDX-License-Identifier: GPL-2.0
/*
 * Three real-time threads on one CPU. Low holds a lock that High wants, and
 * Medium, which wants no lock, computes. With kernel-rtmutex Low inherits High's
 * priority, and so gets the CPU to finish.
 *
 *	priority-inversion right
 *	priority-inversion no-inheritance	High waits for Medium
 *
 * The mistake uses kernel-semaphore, as PREEMPT_RT makes kernel-mutex inherit
 * too. The kernel's own locks exist only in runs, so Low and High each make a
 * run of one pass. It needs root, or "ulimit -r 4".
 */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <sched.h>
#include <signal.h>
#include <time.h>

#include "stage.h"

#define MEDIUM_WORK_NS	50000000
#define FOR_EVER_NS	3600000000000ULL

enum { LOW = 1, MEDIUM, HIGH, DIRECTOR };

static int lock;
static atomic_bool medium_done, high_was_late;

static void set_priority(int priority)
{
	const struct sched_param param = { .sched_priority = priority };

	if (sched_setscheduler(0, SCHED_FIFO, &param))
		err(2, "real-time priority needs root, or \"ulimit -r %d\"", DIRECTOR);
}

/* Its critical section lasts until a signal says that the work is done. */
static void *low(void *unused)
{
	struct locklab_run run = { .iterations = 1, .hold_ns = FOR_EVER_NS };

	set_priority(LOW);
	if (locklab_run(lock, &run) < 0 && errno != EINTR)
		must(-1);
	return NULL;
}

static void *medium(void *unused)
{
	struct timespec used;

	set_priority(MEDIUM);
	do
		clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
	while (!used.tv_sec && used.tv_nsec < MEDIUM_WORK_NS);
	medium_done = true;
	return NULL;
}

static void *high(void *unused)
{
	set_priority(HIGH);
	must(locklab_run(lock, &(struct locklab_run){ .iterations = 1 }));
	high_was_late = medium_done;
	return NULL;
}

static pthread_t spawn(void *(*function)(void *))
{
	pthread_t thread;

	errno = pthread_create(&thread, NULL, function, NULL);
	if (errno)
		err(2, "cannot start a thread");
	return thread;
}

static void await_holder_and(unsigned int waiters)
{
	struct locklab_stats stats;

	do {
		usleep(1000);
		must(locklab_stats(lock, &stats));
	} while (!stats.acquisitions || stats.waiters < waiters);
}

static void work_is_done(int signal)
{
}

int main(int argc, char **argv)
{
	pthread_t threads[3];
	cpu_set_t one;

	if (choose_form(argc, argv, "right", "no-inheritance"))
		lock = must(locklab_create_semaphore("kernel-semaphore", "resource", 1));
	else
		lock = must(locklab_create("kernel-rtmutex", "resource"));

	CPU_ZERO(&one);
	CPU_SET(sched_getcpu(), &one);
	if (sched_setaffinity(0, sizeof(one), &one))
		err(2, "cannot keep to one CPU");
	set_priority(DIRECTOR);
	sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = work_is_done }, NULL);

	threads[0] = spawn(low);
	await_holder_and(0);
	threads[1] = spawn(high);
	await_holder_and(1);
	/* From here on, all that Low needs is a moment on the CPU. */
	threads[2] = spawn(medium);
	pthread_kill(threads[0], SIGUSR1);
	for (int i = 0; i < 3; i++)
		pthread_join(threads[i], NULL);

	if (high_was_late)
		wrong("priority inversion. High waited for all of Medium's work,\n"
		      "because Medium kept Low, which held the lock, off the CPU.");
	puts("Low inherited High's priority, and High finished before Medium");
	return 0;
}
