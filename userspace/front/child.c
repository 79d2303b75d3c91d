// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "child.h"
#include "message.h"

static volatile sig_atomic_t caught, to_pass_on;

static void remember(int number, siginfo_t *info, void *context)
{
	caught = number;
	if (info->si_code != SI_KERNEL)
		to_pass_on = number;
}

void catch_interrupts(void)
{
	static const int numbers[] = { SIGINT, SIGTERM, SIGHUP, 0 };
	const struct sigaction action = { .sa_sigaction = remember, .sa_flags = SA_SIGINFO };
	struct sigaction old;

	/* What nohup or a shell has set to be ignored stays so. */
	for (size_t i = 0; numbers[i]; i++)
		if (!sigaction(numbers[i], NULL, &old) && old.sa_handler != SIG_IGN)
			sigaction(numbers[i], &action, NULL);
}

int interrupted(void)
{
	return caught;
}

int interrupt_to_pass_on(void)
{
	return __atomic_exchange_n(&to_pass_on, 0, __ATOMIC_RELAXED);
}

void obey_interrupt(void)
{
	if (!caught)
		return;
	fflush(stdout);
	signal(caught, SIG_DFL);
	raise(caught);
}

bool await_child(pid_t child, int *status)
{
	const struct timespec tenth = { .tv_nsec = 100000000 };
	sigset_t ending, old;
	pid_t ended;

	/* Blocked, a SIGCHLD that comes just after the look is still there to be taken. */
	sigemptyset(&ending);
	sigaddset(&ending, SIGCHLD);
	sigprocmask(SIG_BLOCK, &ending, &old);
	ended = waitpid(child, status, WNOHANG);
	if (ended < 0)
		die("lost track of a child process: %s", strerror(errno));
	if (!ended)
		sigtimedwait(&ending, NULL, &tenth);
	sigprocmask(SIG_SETMASK, &old, NULL);
	return ended;
}

int run_program(char **argv)
{
	int error, status, number;
	pid_t child;

	error = posix_spawnp(&child, argv[0], NULL, NULL, argv, environ);
	if (error) {
		say("cannot run '%s': %s", argv[0], strerror(error));
		return error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
	}

	/* Whatever comes, stay until the command has ended. */
	while (!await_child(child, &status)) {
		number = interrupt_to_pass_on();
		if (number)
			kill(child, number);
	}
	return WIFEXITED(status) ? WEXITSTATUS(status) : EXIT_SIGNAL_BASE + WTERMSIG(status);
}
