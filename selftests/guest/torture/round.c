// SPDX-License-Identifier: GPL-2.0
/* The director: torment, audit, kill, audit, and end the object under its users. */
#include <sys/mman.h>

#include "torture.h"

struct round *this_round;

bool is_waiting(const struct worker *worker)
{
	return thread_waits(this_round->handle, worker->tid);
}

static void torment_workers(bool lethal)
{
	unsigned int count = roster_size(torment), first = below(count);

	for (int i = 0; i < count; i++) {
		const struct torment *torment = roster_entry(torment, (first + i) % count);

		if (torment->lethal == lethal && (!torment->rarity || one_in(torment->rarity)))
			torment->inflict();
	}
}

static bool nobody_is_stranded(void)
{
	bool (*may_wait)(const struct worker *worker) = this_round->exercise->may_wait;

	for_each_worker(worker)
		if (worker->rests != this_round->pause &&
		    !(may_wait && is_waiting(worker) && may_wait(worker)))
			return false;
	return true;
}

static bool all_called_back(void)
{
	bool all = true;

	for_each_worker(worker) {
		if (worker->rests != this_round->pause) {
			tgkill(worker->pid, worker->tid, SIG_INTERRUPT);
			all = false;
		}
	}
	return all;
}

/* A signal would rescue a stranded waiter, so none is sent until there is none. */
static void pause_and_audit(unsigned int number)
{
	struct locklab_stats seen;

	this_round->pause = number;
	WAIT_UNTIL(nobody_is_stranded());
	WAIT_UNTIL(all_called_back());

	seen = stats(this_round->handle);
	if (seen.holders || seen.waiters)
		fail("%u holders and %u waiters, with all at rest", seen.holders, seen.waiters);
	this_round->exercise->audit();
	this_round->pause = 0;
}

static void *read_until_gone(void *id)
{
	static const char *const files[] = { "stats", "histogram", "threads" };
	unsigned int i = 0;

	while (read_file(DEBUGFS "/locks/%ju/%s", *(uintmax_t *)id, files[i++ % 3]))
		read_file(DEBUGFS "/waiters");
	return NULL;
}

static void end_object(bool shared)
{
	uintmax_t id = stats(this_round->handle).object.id;
	pthread_t reader = start_thread(read_until_gone, &id);

	usleep(1000 + below(1000));
	this_round->ending = true;
	must(call(shared ? REMOVE(own_name()) : CLOSE(this_round->handle)));
	for_each_worker(worker)
		if (reap(worker->pid))
			fail("worker %u failed", worker->index);
	pthread_join(reader, NULL);
	if (shared)
		must(call(CLOSE(this_round->handle)));
}

void play_round(const struct locklab_kind *kind, const struct exercise *exercise)
{
	struct op request = create_usual(kind, MAX_WORKERS - 1);
	bool shared = one_in(2);

	this_round = shared_memory(sizeof(*this_round));
	this_round->kind = kind;
	this_round->exercise = exercise;
	this_round->count = threads_for(kind, MAX_WORKERS);

	strcpy(request.create.name, own_name());
	request.create.flags = shared ? LOCKLAB_CREATE_SHARED : 0;
	request.create.level = below(LOCKLAB_LEVEL_OFF + 1);
	if (exercise->prepare)
		exercise->prepare(&request.create);
	this_round->handle = must(call(request));

	/* Forking is slow beside busy workers, so they start at rest. */
	this_round->pause = 1;
	for_each_worker(worker) {
		worker->index = worker - this_round->workers;
		hire(worker);
	}
	WAIT_UNTIL(nobody_is_stranded());
	this_round->pause = 0;

	torment_workers(false);
	pause_and_audit(2);
	torment_workers(true);
	pause_and_audit(3);
	end_object(shared);

	munmap(this_round, sizeof(*this_round));
	toll->rounds++;
}
