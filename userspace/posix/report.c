// SPDX-License-Identifier: LGPL-2.1
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "device.h"
#include "glibc.h"
#include "process.h"
#include "report.h"
#include "waiting.h"

/* How far a search goes in each of the session's hash tables. */
#define PROBES		32
#define PREFIX		"locklab: "

static struct session *session;

void join_session(const char *path, ino_t inode)
{
	struct stat status;
	void *memory;
	int fd;

	/* The path is under /proc, and its process may be another by now. */
	if (stat(path, &status) || status.st_ino != inode || status.st_size != sizeof(*session))
		return;
	fd = open(path, O_RDWR | O_CLOEXEC);
	if (fd < 0)
		return;
	memory = mmap(NULL, sizeof(*session), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	glibc()->close(fd);
	if (memory == MAP_FAILED)
		return;
	session = memory;
	session->processes++;
}

/* The program's descriptor 2 may be any file by now, so "locklab exec" does the printing. */
__attribute__((format(printf, 1, 0))) static void send_message(const char *fmt, va_list args)
{
	char line[MESSAGE_SIZE] = PREFIX;
	size_t length = strlen(line);

	if (session && !session->over) {
		uint32_t index = session->nr_messages++;

		if (index < SESSION_MESSAGES) {
			vsnprintf(session->messages[index].text, MESSAGE_SIZE, fmt, args);
			session->messages[index].written = true;
		}
		return;
	}
	vsnprintf(line + length, sizeof(line) - length, fmt, args);
	length = strlen(line);
	line[length++] = '\n';
	glibc()->syscall(SYS_write, STDERR_FILENO, line, length);
}

void tell(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	send_message(fmt, args);
	va_end(args);
}

void give_up(const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	send_message(fmt, args);
	va_end(args);
	_exit(2);
}

void tell_once(atomic_bool *told, const char *what)
{
	if (!*told && !atomic_exchange(told, true))
		tell("left to glibc, and not counted: %s", what);
}

static unsigned int find_site(enum posix_type type, const char *name)
{
	uint32_t hash = type;

	for (const char *c = name; *c; c++)
		hash = (hash ^ (unsigned char)*c) * 16777619;

	for (uint32_t i = 0; i < PROBES; i++) {
		unsigned int index = 1 + (hash + i) % (SESSION_SITES - 1);
		struct site *site = &session->sites[index];
		uint32_t state = site->state;

		if (state == SITE_FREE &&
		    atomic_compare_exchange_strong(&site->state, &state, SITE_CLAIMED)) {
			site->type = type;
			snprintf(site->name, sizeof(site->name), "%s", name);
			site->state = SITE_NAMED;
			return index;
		}
		if (state == SITE_NAMED && site->type == type &&
		    !strncmp(site->name, name, sizeof(site->name)))
			return index;
	}
	return 0;
}

static struct listing *find_entry(uint64_t id)
{
	for (int i = 0; session && i < PROBES; i++)
		if (session->entries[(id + i) % SESSION_OBJECTS].id == id)
			return &session->entries[(id + i) % SESSION_OBJECTS];
	return NULL;
}

void enter_object(uint64_t id, enum posix_type type, const char *name, pid_t pid)
{
	if (!session || find_entry(id))
		return;
	for (int i = 0; i < PROBES; i++) {
		struct listing *entry = &session->entries[(id + i) % SESSION_OBJECTS];
		uint64_t seen = 0;

		if (atomic_compare_exchange_strong(&entry->id, &seen, id)) {
			entry->pid = pid;
			entry->site = find_site(type, name);
			return;
		}
		if (seen == id)
			return;
	}
	session->uncounted++;
}

/* Under the guard, which lets the statistics stay off a small stack. */
void settle_object(uint64_t id, int handle)
{
	static struct locklab_stats stats;
	struct locklab_query query = {
		.handle = handle, .items = (uintptr_t)&stats, .item_size = sizeof(stats), .count = 1,
	};
	struct listing *entry = find_entry(id);

	if (entry && device_call(LOCKLAB_IOC_STATS, &query) == 1)
		settle_entry(session, entry, &stats);
}

struct note *begin_note(enum wait_reason reason, uint64_t id, pid_t holder)
{
	pid_t me = this_thread();

	for (int i = 0; session && i < PROBES; i++) {
		struct note *note = &session->notes[(me + i) % SESSION_NOTES];
		pid_t seen = 0;

		/* One of ours is left over if a signal handler jumped out of a wait. */
		if (!atomic_compare_exchange_strong(&note->tid, &seen, me) && seen != me)
			continue;
		note->id = id;
		note->holder = holder;
		note->since_ns = reason == WAIT_TIMED ? 0 : clock_ns(CLOCK_MONOTONIC);
		note->reason = reason;
		return note;
	}
	return NULL;
}

void end_note(void *argument)
{
	struct note *note = argument;

	if (note && note->tid == this_thread()) {
		note->reason = WAIT_UNNOTED;
		note->tid = 0;
	}
}

/* A program is at a standstill only if the thread that joins the others counts as waiting. */
EXPORT int pthread_join(pthread_t thread, void **result)
{
	int error;

	if (!on_locklab())
		return glibc()->pthread_join(thread, result);
	pthread_cleanup_push(end_note, begin_note(WAIT_JOINING, 0, 0));
	error = glibc()->pthread_join(thread, result);
	pthread_cleanup_pop(true);
	return error;
}
