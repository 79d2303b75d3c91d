// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "catalogue.h"
#include "command.h"
#include "exec/program.h"
#include "exec/summary.h"
#include "exec/watch.h"
#include "front/child.h"
#include "front/prefix.h"
#include "objects.h"

#define LIBRARY		"lib/locklab/liblocklab-posix.so"
#define DEFAULT_ROWS	10
#define TICK_NS		(NSEC_PER_SEC / 10)

/* We look this often, or less if looking would take over a twentieth of the time. */
#define LOOK_EVERY_NS	(NSEC_PER_SEC / 2)
#define LOOK_SHARE	20

struct watcher {
	struct session *session;
	bool abort_on_deadlock;
	sem_t dismissed;
};

static const char *kind_option(const struct arguments *args, const char *name,
			       unsigned int family, const char *otherwise)
{
	const struct kind *kind = kind_named(option(args, name) ?: otherwise);
	const struct ll_kind *declared = &kind->declared;

	if (declared->family != family)
		die("%s takes a %s, and %s is a %s. 'locklab kinds' lists them", name,
		    ll_family_name(family), declared->name, ll_family_name(declared->family));
	if (declared->flags & LOCKLAB_KIND_CANNOT_LEAVE)
		die("a program cannot hold %s: its waiters cannot leave, so it is only for 'locklab run'",
		    declared->name);
	if (declared->flags & (LOCKLAB_KIND_RUN_ONLY | LOCKLAB_KIND_PEER) || declared->context)
		die("a program cannot hold %s: it is only for 'locklab run'", declared->name);
	if (declared->max_value && declared->max_value < LL_MAX_VALUE)
		die("%s stops at %u, and a POSIX semaphore must count. Choose another kind",
		    declared->name, declared->max_value);
	if (declared->flags & LOCKLAB_KIND_BROKEN)
		say("%s is wrong on purpose, so the program may go wrong too", declared->name);
	return declared->name;
}

/* A path through /proc needs no descriptor to survive in the program. */
static char *path_of_descriptor(int fd)
{
	return format("/proc/%d/fd/%d", getpid(), fd);
}

static void set_variable(const char *name, char *value)
{
	if (setenv(name, value, true))
		die("out of memory");
	free(value);
}

static struct session *open_session(const char *mutex, const char *semaphore, bool check_order)
{
	int fd = memfd_create("locklab-exec", MFD_CLOEXEC);
	struct session *session = MAP_FAILED;
	struct stat status;
	char *path;

	if (fd >= 0 && !ftruncate(fd, sizeof(*session)) && !fstat(fd, &status))
		session = mmap(NULL, sizeof(*session), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	if (session == MAP_FAILED)
		die("cannot make memory to share with the program: %s", strerror(errno));

	path = path_of_descriptor(fd);
	set_variable(SESSION_VARIABLE, format("%s %s %d %llu %s", mutex, semaphore, check_order,
					      (unsigned long long)status.st_ino, path));
	free(path);
	return session;
}

static void preload(const char *library)
{
	const char *others = getenv("LD_PRELOAD");
	/* The loader splits the list at spaces and colons, and expands a dollar. */
	char *path = strpbrk(library, " :$") ? path_of_descriptor(open(library, O_PATH | O_CLOEXEC)) :
					       format("%s", library);

	set_variable("LD_PRELOAD", format("%s%s%s", path, others ? ":" : "", others ?: ""));
	free(path);
}

static void *keep_watch(void *argument)
{
	struct watcher *watcher = argument;
	uint64_t next_look = locklab_deadline(LOOK_EVERY_NS);

	for (;;) {
		uint64_t tick = locklab_deadline(TICK_NS), began, pause;
		const struct timespec until = { tick / NSEC_PER_SEC, tick % NSEC_PER_SEC };

		if (!sem_clockwait(&watcher->dismissed, CLOCK_MONOTONIC, &until))
			return NULL;
		print_messages(watcher->session);
		began = locklab_deadline(0);
		if (began < next_look)
			continue;

		settle_the_dead(watcher->session);
		explain_hangs(watcher->session, watcher->abort_on_deadlock);
		pause = (locklab_deadline(0) - began) * LOOK_SHARE;
		next_look = locklab_deadline(pause > LOOK_EVERY_NS ? pause : LOOK_EVERY_NS);
	}
}

static int run_watched(char **program, struct watcher *watcher)
{
	pthread_attr_t attributes;
	pthread_t thread;
	sigset_t all;
	int status;

	/* Signals are for the thread that waits for the program. */
	sigfillset(&all);
	sem_init(&watcher->dismissed, 0, 0);
	if (pthread_attr_init(&attributes) || pthread_attr_setsigmask_np(&attributes, &all) ||
	    pthread_create(&thread, &attributes, keep_watch, watcher))
		die("cannot start a thread. Raise 'ulimit -u', or free some memory");
	pthread_attr_destroy(&attributes);

	catch_interrupts();
	status = run_program(program);
	sem_post(&watcher->dismissed);
	pthread_join(thread, NULL);
	return status;
}

static int exec_main(const struct arguments *args)
{
	const char *mutex = kind_option(args, "--mutex", LOCKLAB_FAMILY_LOCK, DEFAULT_MUTEX);
	const char *semaphore = kind_option(args, "--semaphore", LOCKLAB_FAMILY_SEMAPHORE,
					    DEFAULT_SEMAPHORE);
	unsigned int rows = count_option(args, "--top", 0, SESSION_SITES, DEFAULT_ROWS);
	char *library = prefix_path(LIBRARY);
	struct watcher watcher = { .abort_on_deadlock = option(args, "--abort-on-deadlock") };
	int status;

	check_program(args->program[0], library);
	if (locklab_fd() < 0)
		die("cannot use %s. %s", LOCKLAB_DEVICE, locklab_strerror(errno));
	watcher.session = open_session(mutex, semaphore, option(args, "--check-order"));
	preload(library);
	free(library);

	status = run_watched(args->program, &watcher);

	/* Standard output is the program's alone, and so is the status, whatever befalls ours. */
	dup2(STDERR_FILENO, STDOUT_FILENO);
	signal(SIGPIPE, SIG_IGN);
	close_session(watcher.session);
	if (watcher.session->processes)
		print_summary(watcher.session, rows);
	else if (status != EXIT_CANNOT_RUN && status != EXIT_NOT_FOUND)
		say("nothing ran on locklab: no process loaded its library. %s",
		    "Is the script's interpreter statically linked?");
	fflush(stdout);
	if (status == EXIT_SIGNAL_BASE + interrupted())
		obey_interrupt();
	_exit(status);
}

const struct command exec_command = {
	.name		= "exec",
	.summary	= "Run an unchanged pthread program on locklab's objects",
	.usage		= "[OPTION]... -- PROGRAM...",
	.details	= "A deadlock is explained on stderr, and so are the most contended locks at\n"
			  "the end. The exit status is the program's.\n",
	.takes_program	= true,
	.options	= {
		{ "--mutex", "KIND", "The kind of every mutex (default " DEFAULT_MUTEX ")" },
		{ "--semaphore", "KIND", "And of every semaphore (default " DEFAULT_SEMAPHORE ")" },
		{ "--check-order", NULL, "Report lock orders that could deadlock, even if none does" },
		{ "--abort-on-deadlock", NULL, "End a deadlocked program, rather than let it wait" },
		{ "--top", "N", "How many locks to list at the end (default 10)" },
	},
	.main		= exec_main,
};
