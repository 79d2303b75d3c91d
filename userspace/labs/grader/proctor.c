// SPDX-License-Identifier: GPL-2.0
/*
 * Carries out the grader's plan: lab-proctor FOLDER SEAL.so
 *
 * In a guest each job runs as a user of its own, who can reach neither our
 * stdout nor another job. We print a line when ready, and one for each job, and
 * each starts with the secret from the plan. We know nothing of points.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <json-c/json.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/random.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "seal.h"

#define FIRST_UID	2000
#define MAX_ARGUMENTS	64
#define MAX_RESULT	(1 << 20)
#define MAX_ERRORS	600
#define MODULE		"submission"
#define PRELOAD_FD	4

static const char *secret;
static int seal_library;
static unsigned int seconds;
static bool in_guest;
static volatile sig_atomic_t running, late, running_socket;

static void out_of_time(int signal)
{
	late = true;
	kill(-running, SIGKILL);
	/* A process that left the group may still have the other end. */
	shutdown(running_socket, SHUT_RDWR);
}

static void report(json_object *line)
{
	printf("\n%s%s\n", secret, json_object_to_json_string(line));
	fflush(stdout);
	json_object_put(line);
}

static void limit(int resource, rlim_t most)
{
	const struct rlimit both = { most, most };

	if (setrlimit(resource, &both))
		err(2, "setrlimit");
}

static void leave_root(uid_t user)
{
	int module = open(MODULE ".ko", O_RDONLY | O_CLOEXEC);

	if (module >= 0 && syscall(SYS_finit_module, module, "", 0))
		err(2, "cannot load the module");
	limit(RLIMIT_RTPRIO, 10);
	limit(RLIMIT_NPROC, 64);
	limit(RLIMIT_FSIZE, MAX_RESULT);
	if (setgroups(0, NULL) || setgid(user) || setuid(user))
		err(2, "cannot leave root");
}

static __attribute__((noreturn)) void become(json_object *job, uid_t user, int socket, int errors)
{
	json_object *words = json_object_object_get(job, "argv");
	char *argv[MAX_ARGUMENTS + 1] = {}, folder[16];

	setpgid(0, 0);
	dup2(errors, STDOUT_FILENO);
	dup2(errors, STDERR_FILENO);
	dup2(socket, SEAL_FD);
	/* By descriptor, since LD_PRELOAD cannot hold a path with a space. */
	dup2(seal_library, PRELOAD_FD);
	setenv("LD_PRELOAD", "/proc/self/fd/4", 1);

	snprintf(folder, sizeof(folder), "job-%u", user);
	if (mkdir(folder, 0755) || chdir(folder))
		err(2, "%s", folder);
	json_object_object_foreach(json_object_object_get(job, "files"), name, path)
		if (rename(json_object_get_string(path), name) || chmod(name, 0755))
			err(2, "%s", name);
	if (in_guest)
		leave_root(user);

	for (size_t i = 0; i < json_object_array_length(words) && i < MAX_ARGUMENTS; i++)
		argv[i] = (char *)json_object_get_string(json_object_array_get_idx(words, i));
	execvp(argv[0] ?: "", argv);
	err(2, "%s", argv[0]);
}

static json_object *read_result(int socket, const char *seal)
{
	static char result[MAX_RESULT];
	ssize_t size = recv(socket, result, sizeof(result), MSG_WAITALL);

	if (size < SEAL_SIZE || memcmp(result, seal, SEAL_SIZE) != 0)
		return NULL;
	return json_object_new_string_len(result + SEAL_SIZE, size - SEAL_SIZE);
}

static json_object *read_errors(int errors)
{
	char text[MAX_ERRORS];
	ssize_t size = pread(errors, text, sizeof(text), 0);

	return json_object_new_string_len(text, size > 0 ? size : 0);
}

static json_object *describe_ending(int status)
{
	char text[80];

	if (late)
		snprintf(text, sizeof(text), "ran out of time, after %u s", seconds);
	else if (WIFSIGNALED(status))
		snprintf(text, sizeof(text), "crashed (%s)", strsignal(WTERMSIG(status)));
	else
		snprintf(text, sizeof(text), "exited with status %d", WEXITSTATUS(status));
	return json_object_new_string(text);
}

static void run_job(json_object *job, uid_t user)
{
	int ends[2], errors = memfd_create("errors", MFD_CLOEXEC), status = 0;
	json_object *line = json_object_new_object();
	char seal[SEAL_SIZE];

	if (errors < 0 || socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) ||
	    getrandom(seal, sizeof(seal), GRND_INSECURE) != sizeof(seal) ||
	    write(ends[0], seal, sizeof(seal)) != sizeof(seal))
		err(2, "cannot prepare a job");
	running = fork();
	if (running < 0)
		err(2, "fork");
	if (!running)
		become(job, user, ends[1], errors);
	close(ends[1]);

	late = false;
	running_socket = ends[0];
	alarm(seconds);
	json_object_object_add(line, "output", read_result(ends[0], seal));
	waitpid(running, &status, 0);
	alarm(0);
	kill(-running, SIGKILL);
	if (in_guest)
		syscall(SYS_delete_module, MODULE, O_NONBLOCK);

	json_object_object_add(line, "ending", describe_ending(status));
	json_object_object_add(line, "errors", read_errors(errors));
	report(line);
	close(ends[0]);
	close(errors);
}

int main(int argc, char **argv)
{
	const struct sigaction on_alarm = { .sa_handler = out_of_time, .sa_flags = SA_RESTART };
	json_object *plan, *jobs;

	if (argc != 3 || chdir(argv[1]))
		errx(2, "only 'locklab lab grade' starts this program");
	plan = json_object_from_file("plan.json");
	if (!plan || unlink("plan.json"))
		err(2, "plan.json");
	secret = json_object_get_string(json_object_object_get(plan, "secret"));
	seconds = json_object_get_int(json_object_object_get(plan, "seconds"));
	in_guest = json_object_get_boolean(json_object_object_get(plan, "guest"));
	jobs = json_object_object_get(plan, "jobs");

	/* Taken here, the two numbers that a job needs cannot go to anything else. */
	seal_library = fcntl(open(argv[2], O_RDONLY | O_CLOEXEC), F_DUPFD_CLOEXEC, PRELOAD_FD + 1);
	if (seal_library < 0 || dup2(seal_library, SEAL_FD) < 0 || dup2(seal_library, PRELOAD_FD) < 0)
		err(2, "%s", argv[2]);
	if (in_guest && (chmod("/dev/locklab", 0666) || fchmod(STDOUT_FILENO, 0600) ||
			 fchmod(STDERR_FILENO, 0600)))
		err(2, "cannot set up the guest");
	umask(022);
	sigaction(SIGALRM, &on_alarm, NULL);

	report(json_object_new_object());
	for (size_t i = 0; i < json_object_array_length(jobs); i++)
		run_job(json_object_array_get_idx(jobs, i), FIRST_UID + i);
	return 0;
}
