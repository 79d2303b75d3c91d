// SPDX-License-Identifier: GPL-2.0
/*
 * What another process's storm does to a bystander. Prints the worst lateness,
 * in nanoseconds, of the waits of 1 ms that the bystander makes in one second.
 */
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <locklab-uring.h>

#define MSEC		1000000ULL
#define CROWD		1000
#define CHAIN		200
#define REALTIME	4

/* What the bystander waits for. The storm's process holds it throughout. */
static int wanted;
static int chain[CHAIN + 1];
static pthread_barrier_t gate;
static struct io_uring ring;

static int must(int result)
{
	if (result < 0) {
		locklab_perror("storm");
		exit(2);
	}
	return result;
}

static void start(void *(*body)(void *), void *argument)
{
	pthread_attr_t attributes;
	pthread_t thread;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, 64 * 1024UL);
	errno = pthread_create(&thread, &attributes, body, argument);
	must(errno ? -1 : 0);
}

static void set_policy(int policy, int priority)
{
	must(sched_setscheduler(0, policy, &(struct sched_param){ priority }));
}

static void await_waiters(int handle, unsigned int count)
{
	struct locklab_stats stats;

	while (!must(locklab_stats(handle, &stats)) && stats.waiters < count)
		usleep(1000);
}

static void *wait_with_the_rest(void *unused)
{
	pthread_barrier_wait(&gate);
	locklab_lock(wanted);
	return NULL;
}

/* Returns as the gate opens, so that the rush to join is measured too. */
static void crowd(void)
{
	pthread_barrier_init(&gate, NULL, CROWD + 1);
	for (int i = 0; i < CROWD; i++)
		start(wait_with_the_rest, NULL);
	pthread_barrier_wait(&gate);
}

static void *hold_and_want_the_next(void *link)
{
	const int *locks = link;

	must(locklab_lock(locks[0]));
	locklab_lock(locks[1]);
	return NULL;
}

static void *search_the_chain(void *unused)
{
	set_policy(SCHED_IDLE, 0);
	while (locklab_lock_until(chain[0], locklab_deadline(MSEC / 10)))
		;
	return NULL;
}

static void *compute_in_bursts(void *unused)
{
	while (!usleep(20000)) {
		for (uint64_t until = locklab_deadline(300 * MSEC); locklab_deadline(0) < until;)
			;
	}
	return NULL;
}

/* A thread that is starved of CPU time in the middle of a long search for a deadlock. */
static void long_chain(void)
{
	cpu_set_t one;

	CPU_ZERO(&one);
	CPU_SET(1, &one);
	must(sched_setaffinity(0, sizeof(one), &one));
	for (int i = 0; i <= CHAIN; i++)
		chain[i] = must(locklab_create("park", NULL));
	must(locklab_lock(chain[CHAIN]));
	for (int i = CHAIN - 1; i >= 0; i--) {
		start(hold_and_want_the_next, &chain[i]);
		await_waiters(chain[i + 1], 1);
	}
	start(search_the_chain, NULL);
	start(compute_in_bursts, NULL);
}

/* With a deadline, or a module that let them keep every CPU would never be heard from again. */
static void *spin_in_real_time(void *unused)
{
	pthread_barrier_wait(&gate);
	set_policy(SCHED_FIFO, 20);
	locklab_lock_until(wanted, locklab_deadline(3000 * MSEC));
	return NULL;
}

static void realtime_spinners(void)
{
	unsigned int count = REALTIME * sysconf(_SC_NPROCESSORS_ONLN);

	pthread_barrier_init(&gate, NULL, count + 1);
	for (unsigned int i = 0; i < count; i++)
		start(spin_in_real_time, NULL);
	pthread_barrier_wait(&gate);
}

/* The bystander's waits, which go through its own ring, have this one ahead of them. */
static void stopped_submitter(void)
{
	pid_t child = must(fork());

	if (!child) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		must(io_uring_queue_init(4, &ring, 0));
		locklab_prep_lock(io_uring_get_sqe(&ring), wanted);
		must(io_uring_submit(&ring));
		raise(SIGSTOP);
	}
	must(waitpid(child, NULL, WUNTRACED));
}

static void wait_by_ioctl(uint64_t deadline)
{
	must(locklab_lock_until(wanted, deadline) && errno == ETIMEDOUT ? 0 : -1);
}

static void wait_by_ring(uint64_t deadline)
{
	struct io_uring_cqe *cqe;

	locklab_prep_lock_until(io_uring_get_sqe(&ring), wanted, deadline, 0);
	must(io_uring_submit(&ring));
	while (io_uring_wait_cqe(&ring, &cqe))
		;
	errno = -cqe->res;
	must(errno == ETIMEDOUT ? 0 : -1);
	io_uring_cqe_seen(&ring, cqe);
}

static const struct storm {
	const char *name;
	const char *kind;
	void (*raise)(void);
	void (*wait)(uint64_t deadline);
} storms[] = {
	{ "calm", "park", NULL, wait_by_ioctl },
	{ "spinners", "mcs", crowd, wait_by_ioctl },
	{ "sleepers", "park", crowd, wait_by_ioctl },
	{ "chain", "park", long_chain, wait_by_ioctl },
	{ "realtime", "spin", realtime_spinners, wait_by_ioctl },
	{ "stopped", "park", stopped_submitter, wait_by_ring },
};

static pid_t raise_storm(const struct storm *storm)
{
	int ready[2];
	pid_t child;
	char byte;

	must(pipe(ready));
	child = must(fork());
	if (!child) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		must(locklab_lock(wanted));
		if (storm->raise)
			storm->raise();
		must(write(ready[1], "", 1));
		for (;;)
			pause();
	}
	close(ready[1]);
	if (read(ready[0], &byte, 1) != 1)
		exit(2);
	return child;
}

static uint64_t worst_lateness(const struct storm *storm)
{
	uint64_t worst = 0, end;
	pid_t child;

	wanted = must(locklab_create(storm->kind, NULL));
	child = raise_storm(storm);
	if (storm->wait == wait_by_ring)
		must(io_uring_queue_init(4, &ring, 0));

	for (end = locklab_deadline(1000 * MSEC); locklab_deadline(0) < end;) {
		uint64_t deadline = locklab_deadline(MSEC), late;

		storm->wait(deadline);
		late = locklab_deadline(0) - deadline;
		worst = late > worst ? late : worst;
	}
	kill(child, SIGKILL);
	waitpid(child, NULL, 0);
	return worst;
}

int main(int argc, char **argv)
{
	for (size_t i = 0; argc == 2 && i < sizeof(storms) / sizeof(*storms); i++) {
		if (!strcmp(argv[1], storms[i].name)) {
			printf("%ju\n", (uintmax_t)worst_lateness(&storms[i]));
			return 0;
		}
	}
	fputs("usage: storm calm|spinners|sleepers|chain|realtime|stopped\n", stderr);
	return 2;
}
