// SPDX-License-Identifier: GPL-2.0
/*
 * The module knows who holds and who waits, so the program's own calls need
 * keep no record. The library's notes add only what the module cannot see: a
 * deadline, a pthread_join(), or a wait that takes place outside it.
 */
#include <dirent.h>
#include <search.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "measure/declaration.h"
#include "front/message.h"
#include "hang/graph.h"
#include "summary.h"
#include "watch.h"

/* Another thread may unlock a normal mutex, so even a cycle gets a moment to clear. */
#define DEADLOCK_NS	(NSEC_PER_SEC / 2)
#define STANDSTILL_NS	(2 * NSEC_PER_SEC)

struct look {
	struct session *session;
	struct locklab_object *objects;
	size_t count;
	struct graph graph;
};

/* A wait with no deadline. */
struct wait {
	const struct locklab_object *object;	/* NULL in pthread_join() */
	uint64_t lasted_ns;
};

/* The tids of the threads whose hang has been explained. */
static void *explained;

static int compare_tids(const void *a, const void *b)
{
	return *(const pid_t *)a - *(const pid_t *)b;
}

static bool is_explained(pid_t tid)
{
	return tfind(&tid, &explained, compare_tids);
}

static void mark_explained(pid_t tid)
{
	pid_t *key = allocate(1, sizeof(*key));

	*key = tid;
	if (is_explained(tid) || !tsearch(key, &explained, compare_tids))
		free(key);
}

/* Is @tid a live thread of the process that has the thread @sibling? */
static bool runs_beside(pid_t tid, pid_t sibling)
{
	char *path = format("/proc/%d/task/%d/stat", sibling, tid), text[128] = "";
	FILE *file = fopen(path, "re");
	const char *state;

	free(path);
	if (!file)
		return false;
	text[fread(text, 1, sizeof(text) - 1, file)] = '\0';
	fclose(file);
	state = strrchr(text, ')');
	return state && strncmp(state, ") Z", 3) != 0;
}

static void read_objects(struct look *look)
{
	static const unsigned int families[POSIX_TYPES] = {
		[RWLOCK] = LOCKLAB_FAMILY_RWLOCK, [SEMAPHORE] = LOCKLAB_FAMILY_SEMAPHORE,
		[COND] = LOCKLAB_FAMILY_COND, [BARRIER] = LOCKLAB_FAMILY_BARRIER,
	};

	look->objects = allocate(SESSION_OBJECTS, sizeof(*look->objects));
	for (unsigned int i = 0; i < SESSION_OBJECTS; i++) {
		const struct listing *entry = &look->session->entries[i];
		struct locklab_object *object = &look->objects[look->count];
		unsigned int site = entry->site % SESSION_SITES;

		object->id = entry->id;
		if (!object->id)
			continue;
		object->family = families[look->session->sites[site].type % POSIX_TYPES];
		object->flags = entry->pid ? 0 : LOCKLAB_OBJECT_SHARED;
		read_site_name(look->session, site, object->name);
		look->count++;
	}
}

static const struct locklab_object *find_object(const struct look *look, uint64_t id)
{
	for (size_t i = 0; i < look->count; i++)
		if (look->objects[i].id == id)
			return &look->objects[i];
	return NULL;
}

static const struct note *find_note(const struct look *look, pid_t tid)
{
	for (unsigned int i = 0; i < SESSION_NOTES; i++) {
		const struct note *note = &look->session->notes[(tid + i) % SESSION_NOTES];

		if (note->tid == tid && note->reason != WAIT_UNNOTED)
			return note;
	}
	return NULL;
}

/* False if the thread is running, or will be at a deadline. */
static bool find_wait(const struct look *look, pid_t tid, struct wait *wait)
{
	const struct note *note = find_note(look, tid);
	uint64_t since_ns;

	for (size_t i = 0; i < look->graph.waiter_count; i++) {
		const struct waiter *waiter = &look->graph.waiters[i];

		/* After its timeout, a wait on a condition still needs the mutex. */
		if ((pid_t)waiter->thread->tid != tid || (note && note->id == waiter->queue->object.id))
			continue;
		*wait = (struct wait){ &waiter->queue->object, waiter->thread->waiting_ns };
		return true;
	}
	if (!note || note->reason == WAIT_TIMED)
		return false;
	wait->object = find_object(look, note->id);
	since_ns = note->since_ns;
	wait->lasted_ns = locklab_deadline(0) - since_ns;
	return wait->object || note->reason == WAIT_JOINING;
}

static bool has_waited(const struct look *look, pid_t tid, uint64_t ns, struct wait *wait)
{
	return find_wait(look, tid, wait) && wait->lasted_ns >= ns;
}

/* Objects from one call site share a name, so the id goes with it. */
static void print_object(const char *before, const struct locklab_object *object)
{
	fprintf(stderr, "%s%s (#%llu)", before, object->name, object->id);
}

static void print_wait(const struct look *look, pid_t tid, const struct wait *wait)
{
	bool holds = false;

	fprintf(stderr, "  thread %d", tid);
	for (size_t i = 0; i < look->graph.queue_count; i++) {
		for_each_thread(thread, &look->graph.queues[i]) {
			if ((pid_t)thread->tid != tid || !is_holder(thread))
				continue;
			print_object(holds ? ", " : " holds ", &look->graph.queues[i].object);
			holds = true;
		}
	}
	fputs(holds ? " and waits" : " waits", stderr);
	if (wait->object)
		print_object(" for ", wait->object);
	else
		fputs(" in pthread_join()", stderr);
	fputc('\n', stderr);
	mark_explained(tid);
}

static bool explain_cycle(const struct look *look, const struct cycle *cycle)
{
	bool is_new = false;
	struct wait wait;

	for (size_t i = 0; i < cycle->length; i++) {
		if (!has_waited(look, cycle->members[i]->thread->tid, DEADLOCK_NS, &wait))
			return false;
		is_new |= !is_explained(cycle->members[i]->thread->tid);
	}
	if (!is_new)
		return false;

	say("deadlock: each of these %zu threads waits for a lock that the next one holds.",
	    cycle->length);
	for (size_t i = 0; i < cycle->length; i++)
		print_wait(look, cycle->members[i]->thread->tid,
			   &(struct wait){ .object = &cycle->members[i]->queue->object });
	fputs("  Take these locks in one order everywhere.\n", stderr);
	return true;
}

/* A thread that waits for itself, or for a holder that is no more. */
static bool explain_stall(const struct look *look, struct note *note, pid_t tid)
{
	pid_t holder = note->holder;
	struct wait wait;

	if (!runs_beside(tid, tid)) {
		atomic_compare_exchange_strong(&note->tid, &tid, 0);
		return false;
	}
	if (!holder || is_explained(tid) || !has_waited(look, tid, DEADLOCK_NS, &wait) ||
	    !wait.object)
		return false;

	if (holder == tid)
		say("deadlock: a thread waits for a lock that it holds itself.");
	else if (!runs_beside(holder, wait.object->flags & LOCKLAB_OBJECT_SHARED ? holder : tid))
		say("deadlock: thread %d left a lock held when it ended, or when another forked.",
		    holder);
	else
		return false;
	print_wait(look, tid, &wait);
	return true;
}

/* Could a thread of another process, which has used the object before, end this wait? */
static bool has_active_user(const struct look *look, const struct locklab_object *object)
{
	struct wait wait;

	if (!object || !(object->flags & LOCKLAB_OBJECT_SHARED))
		return false;
	for (size_t i = 0; i < look->graph.queue_count; i++) {
		if (look->graph.queues[i].object.id != object->id)
			continue;
		for_each_thread(thread, &look->graph.queues[i])
			if (thread->state != LOCKLAB_THREAD_GONE &&
			    !has_waited(look, thread->tid, STANDSTILL_NS, &wait))
				return true;
		return false;
	}
	return true;
}

static pid_t next_thread(DIR *threads, pid_t sibling)
{
	const struct dirent *entry;

	while ((entry = readdir(threads))) {
		pid_t tid = strtol(entry->d_name, NULL, 10);

		if (tid && runs_beside(tid, sibling))
			return tid;
	}
	return 0;
}

static bool all_wait(const struct look *look, DIR *threads, pid_t sibling)
{
	struct wait wait;
	pid_t tid;

	while ((tid = next_thread(threads, sibling)))
		if (is_explained(tid) || !has_waited(look, tid, STANDSTILL_NS, &wait) ||
		    has_active_user(look, wait.object))
			return false;
	return true;
}

/* Nobody owns a permit or a signal, so all that can be known is that nobody is left to run. */
static void explain_standstill(const struct look *look, pid_t sibling)
{
	struct wait wait;
	DIR *threads;
	char *path;
	pid_t tid;

	if (!sibling || is_explained(sibling) || !has_waited(look, sibling, STANDSTILL_NS, &wait))
		return;
	path = format("/proc/%d/task", sibling);
	threads = opendir(path);
	free(path);
	if (!threads)
		return;

	if (all_wait(look, threads, sibling)) {
		say("standstill: every thread of a process waits, with no deadline. %s",
		    "This is a deadlock,\n  unless a Unix signal or another process ends it.");
		rewinddir(threads);
		while ((tid = next_thread(threads, sibling)))
			if (find_wait(look, tid, &wait))
				print_wait(look, tid, &wait);
		fputs("  Look for a missing post or signal, or waits in the wrong order.\n", stderr);
	}
	closedir(threads);
}

void explain_hangs(struct session *session, bool abort_on_deadlock)
{
	struct look look = { .session = session };

	read_objects(&look);
	graph_read(&look.graph, look.objects, look.count);

	/* A signal to a thread's id goes to its process. */
	for (const struct cycle *cycle = look.graph.cycles; cycle; cycle = cycle->next)
		if (explain_cycle(&look, cycle) && abort_on_deadlock)
			kill(cycle->members[0]->thread->tid, SIGABRT);
	for (unsigned int i = 0; i < SESSION_NOTES; i++) {
		pid_t tid = session->notes[i].tid;

		if (tid > 0 && explain_stall(&look, &session->notes[i], tid) && abort_on_deadlock)
			kill(tid, SIGABRT);
	}

	for (size_t i = 0; i < look.graph.waiter_count; i++)
		explain_standstill(&look, look.graph.waiters[i].thread->tid);
	for (unsigned int i = 0; i < SESSION_NOTES; i++)
		explain_standstill(&look, session->notes[i].tid);

	locklab_graph_free(&look.graph);
	free(look.objects);
}
