// SPDX-License-Identifier: LGPL-2.1
/*
 * Other libraries' constructors, and malloc(), take locks before our own
 * constructor runs. So the first call starts the library, and allocates nothing.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "device.h"
#include "glibc.h"
#include "process.h"
#include "report.h"
#include "waiting.h"

#define ENVIRONMENT_SIZE	(4 << 20)
#define GENERATIONS		8

struct settings settings = { .mutex = DEFAULT_MUTEX, .semaphore = DEFAULT_SEMAPHORE };
struct process *process;

enum { NOT_STARTED, STARTING, ON_LOCKLAB, ON_GLIBC };
static atomic_int stage;

/* The tids that this process's first thread had in its parent, grandparent and so on. */
static pid_t ancestors[GENERATIONS];

static __thread pid_t my_tid, my_pid;

static void shut_out_signals(struct guard *guard)
{
	sigset_t all;

	guard->error = errno;
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &guard->signals);
	pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &guard->cancel_state);
}

static void let_in_signals(const struct guard *guard)
{
	pthread_sigmask(SIG_SETMASK, &guard->signals, NULL);
	pthread_setcancelstate(guard->cancel_state, NULL);
	errno = guard->error;
}

enum { FREE, HELD, WANTED };

void guard_enter(struct guard *guard)
{
	uint32_t seen = FREE;

	shut_out_signals(guard);
	if (!atomic_compare_exchange_strong(&process->guard, &seen, HELD))
		while (atomic_exchange(&process->guard, WANTED) != FREE)
			futex_wait(&process->guard, WANTED, 0);
}

void guard_leave(const struct guard *guard)
{
	if (atomic_exchange(&process->guard, FREE) == WANTED)
		futex_wake(&process->guard);
	let_in_signals(guard);
}

static const char *copy_word(char *to, const char *text)
{
	size_t length = strcspn(text, " ");

	if (length && length < LOCKLAB_KIND_SIZE)
		*(char *)mempcpy(to, text, length) = '\0';
	return text + length + !!text[length];
}

static void parse_settings(const char *text)
{
	unsigned long inode;
	char *rest;

	text = copy_word(settings.semaphore, copy_word(settings.mutex, text));
	settings.check_order = strtoul(text, &rest, 10);
	inode = strtoul(rest, &rest, 10);
	join_session(rest + !!*rest, inode);
}

/* A program's preinit functions run before glibc knows the environment. */
static void read_settings_from_proc(void)
{
	static const char key[] = "\0" SESSION_VARIABLE "=";
	int fd = open("/proc/self/environ", O_RDONLY | O_CLOEXEC);
	char *text = mmap(NULL, ENVIRONMENT_SIZE, PROT_READ | PROT_WRITE,
			  MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

	if (text != MAP_FAILED) {
		ssize_t size = read(fd, text + 1, ENVIRONMENT_SIZE - 2);
		const char *found = memmem(text, size + 1, key, sizeof(key) - 1);

		if (found)
			parse_settings(found + sizeof(key) - 1);
		munmap(text, ENVIRONMENT_SIZE);
	}
	glibc()->close(fd);
}

static bool start(void)
{
	const char *text = getenv(SESSION_VARIABLE);
	struct locklab_info info = {};

	glibc();
	if (text)
		parse_settings(text);
	else if (!environ)
		read_settings_from_proc();

	process = mmap(NULL, sizeof(*process), PROT_READ | PROT_WRITE,
		       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	if (process == MAP_FAILED || madvise(process, sizeof(*process), MADV_WIPEONFORK) ||
	    !device_open()) {
		tell("process %d cannot use %s (%s), so all its locks stay with glibc",
		     getpid(), LOCKLAB_DEVICE, strerrordesc_np(errno));
		return false;
	}
	device_call(LOCKLAB_IOC_INFO, &info);
	settings.max_parties = info.max_object_threads;
	process->pid = getpid();
	return true;
}

static void start_once(void)
{
	int expected = NOT_STARTED;
	struct guard guard;

	shut_out_signals(&guard);
	if (atomic_compare_exchange_strong(&stage, &expected, STARTING))
		stage = start() ? ON_LOCKLAB : ON_GLIBC;
	while (stage == STARTING)
		sched_yield();
	let_in_signals(&guard);
}

/*
 * With an open file of its own, a child's objects end when it does. One that has
 * lost the right to open the device makes do with its parent's.
 */
static void start_in_child(void)
{
	struct guard guard;

	guard_enter(&guard);
	if (!process->pid) {
		device_open();
		process->pid = getpid();
	}
	guard_leave(&guard);
}

bool on_locklab(void)
{
	if (stage < ON_LOCKLAB)
		start_once();
	if (stage == ON_GLIBC)
		return false;
	if (!process->pid)
		start_in_child();
	return true;
}

pid_t this_thread(void)
{
	if (my_pid == process->pid)
		return my_tid;
	if (my_tid) {
		memmove(ancestors + 1, ancestors, sizeof(ancestors) - sizeof(*ancestors));
		ancestors[0] = my_tid;
	}
	my_tid = gettid();
	my_pid = process->pid;
	return my_tid;
}

pid_t heir_of(pid_t tid)
{
	for (int i = 0; i < GENERATIONS && ancestors[i]; i++)
		if (ancestors[i] == tid)
			return process->pid;
	return tid;
}

/* Now, before the child can change its user or its root, or start threads. */
static void after_fork(void)
{
	if (on_locklab())
		this_thread();
}

__attribute__((constructor)) static void at_load(void)
{
	if (on_locklab())
		pthread_atfork(NULL, NULL, after_fork);
}

/* The module remembers only the latest finished objects, so count ours while they live. */
__attribute__((destructor)) static void at_exit(void)
{
	if (on_locklab())
		settle_bindings();
}
