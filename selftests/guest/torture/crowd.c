// SPDX-License-Identifier: GPL-2.0
/*
 * A crowd: one process whose many threads all wait on one object, and which is
 * stopped, continued and killed. Meanwhile none of them sleeps uninterruptibly,
 * and a newcomer's deadline and SIGKILL take effect.
 */
#include <dirent.h>
#include <stdio.h>
#include <sys/wait.h>

#include "torture.h"

#define FOR_EVER	(1000 * SEC)

static struct crowd {
	const struct locklab_kind *kind;
	int handle;
	unsigned int threads;
	atomic_uint returned;		/* for want of a slot, or from a run that deadlocked */
	pthread_barrier_t gate;
} *crowd;

/* A call that waits, with the object as play_crowd() leaves it. A cond's needs @lock held. */
static struct op endless_wait(int lock)
{
	static char room[256];
	int handle = crowd->handle;

	switch (crowd->kind->family) {
	case LOCKLAB_FAMILY_COND:
		return COND_WAIT(handle, .lock = lock);
	case LOCKLAB_FAMILY_BARRIER:
		return ARRIVE(handle);
	case LOCKLAB_FAMILY_EVENT_COUNTER:
		return AWAIT(handle, .value = 1);
	case LOCKLAB_FAMILY_MAILBOX:
		return RECEIVE(handle, room, sizeof(room));
	}
	return acquire(crowd->kind, handle);
}

static void *be_one_of_many(void *unused)
{
	int lock = is_cond(crowd->kind) ? create("park") : 0, result;
	struct op op = endless_wait(lock);

	/* The kinds that cannot be held, or trusted to keep anyone out, are run instead. */
	if (!is_sound(crowd->kind))
		op = RUN(crowd->handle, .threads = crowd->threads, .duration_ns = FOR_EVER);
	if (lock)
		must(call(LOCK(lock)));
	pthread_barrier_wait(&crowd->gate);
	/* A stop ends the wait on a cond, which is never restarted. */
	do {
		result = call(op);
	} while (lock && result == -EINTR);

	if (result != -EUSERS && is_right(crowd->kind))
		fail("one of the crowd gave %d", result);
	crowd->returned++;
	return NULL;
}

static pid_t gather_crowd(void)
{
	pid_t child = fork_child();

	if (child)
		return child;
	/* On one CPU even a small crowd is one. */
	if (crowd->threads < 100 && is_sound(crowd->kind))
		pin(0, 0);
	pthread_barrier_init(&crowd->gate, NULL, crowd->threads);
	for (int i = 0; i < crowd->threads; i++)
		start_thread(be_one_of_many, NULL);
	for (;;)
		pause();
}

static bool all_are_in(uint64_t acquisitions_before)
{
	struct locklab_stats seen = stats(crowd->handle);

	if (is_sound(crowd->kind))
		return seen.waiters + crowd->returned == crowd->threads;
	return seen.acquisitions > acquisitions_before || crowd->returned;
}

static unsigned int count_uninterruptible(pid_t process)
{
	unsigned int count = 0;
	struct dirent *task;
	char path[32];
	DIR *tasks;

	sprintf(path, "/proc/%d/task", process);
	tasks = opendir(path);
	while ((task = readdir(tasks)))
		count += !!strstr(read_file("%s/%s/stat", path, task->d_name) ?: "", ") D ");
	closedir(tasks);
	return count;
}

static void try_newcomer(struct actor *newcomer)
{
	int lock = is_cond(crowd->kind) ? create("park") : 0, result;
	struct op op = within(MSEC, endless_wait(lock));

	if (lock)
		must(perform(newcomer, LOCK(lock)));
	if (!is_sound(crowd->kind))
		op = RUN(crowd->handle, .threads = 2, .iterations = 1, .deadline_ns = now() + MSEC);
	result = perform(newcomer, op);
	if (result == -ETIMEDOUT && is_sound(crowd->kind))
		block(newcomer, endless_wait(lock));
	else if (result != -ETIMEDOUT && !(result == -EUSERS && crowd->kind->slots) &&
		 !(result == -EALREADY && !is_sound(crowd->kind)))
		fail("a newcomer's timed call gave %d", result);
	kill_process(newcomer);
}

void play_crowd(const struct locklab_kind *kind, unsigned int threads)
{
	struct actor *newcomer = new_process();
	uint64_t acquisitions;
	pid_t process;

	crowd = shared_memory(sizeof(*crowd));
	crowd->kind = kind;
	crowd->threads = is_sound(kind) ? threads : threads_for(kind, threads);
	crowd->handle = must(call(create_usual(kind, threads + 2)));
	if (is_mutex(kind))
		must(call(acquire(kind, crowd->handle)));

	process = gather_crowd();
	/* Runners never nap, so the director would otherwise wait its turn behind them all. */
	must(set_realtime(0, 2));
	WAIT_UNTIL(all_are_in(0));
	/* The kernel's own locks may sleep as they please. */
	if (!(kind->flags & LOCKLAB_KIND_PEER))
		WAIT_UNTIL(!count_uninterruptible(process));

	kill(process, SIGSTOP);
	must(or_errno(waitpid(process, NULL, WUNTRACED)));
	if (stats(crowd->handle).waiters)
		fail("a stopped crowd still waits");
	acquisitions = stats(crowd->handle).acquisitions;
	kill(process, SIGCONT);
	WAIT_UNTIL(all_are_in(acquisitions) || !is_right(kind));

	try_newcomer(newcomer);
	kill(process, SIGKILL);
	if (reap(process) != 128 + SIGKILL || stats(crowd->handle).waiters)
		fail("the crowd did not end by its kill, or left waiters");
	if (is_mutex(kind)) {
		must(call(release(kind, crowd->handle)));
		must(call(try(acquire(kind, crowd->handle))));
	}
	if (is_right(kind) && stats(crowd->handle).violations + stats(crowd->handle).lost_updates)
		fail("the crowd broke the invariant");
}
