// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "files.h"
#include "front/child.h"
#include "front/message.h"
#include "process.h"

static void redirect(int target, const char *path, int flags)
{
	int fd = open(path, flags, 0600);

	if (fd < 0 || dup2(fd, target) < 0)
		die("cannot open %s: %s", path, strerror(errno));
	if (fd != target)
		close(fd);
}

static __attribute__((noreturn)) void become(const struct process *process)
{
	redirect(STDIN_FILENO, "/dev/null", O_RDONLY);
	redirect(STDOUT_FILENO, process->output, O_WRONLY | O_CREAT | O_APPEND);
	if (process->errors) {
		/* A group of its own, to be ended whole; but sudo may need our terminal. */
		setpgid(0, 0);
		redirect(STDERR_FILENO, process->errors, O_WRONLY | O_CREAT | O_APPEND);
	}
	if (process->prepare)
		process->prepare(process->context);
	execv(process->argv[0], (char *const *)process->argv);
	die("cannot start %s: %s. Build or install all of locklab",
	    process->argv[0], strerror(errno));
}

int run_process(const struct process *process)
{
	time_t started = time(NULL);
	bool late = false;
	pid_t child;
	int status;

	fflush(NULL);
	child = fork();
	if (child < 0)
		die("cannot start a process: %s", strerror(errno));
	if (!child)
		become(process);

	while (!await_child(child, &status)) {
		late = process->seconds && time(NULL) - started > process->seconds;
		if (late || interrupted())
			kill(process->errors ? -child : child, late ? SIGKILL : SIGTERM);
	}
	if (interrupted()) {
		remove_scratch();
		obey_interrupt();
	}
	if (late)
		return OUT_OF_TIME;
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}
