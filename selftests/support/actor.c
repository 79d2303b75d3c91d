// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdio.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>

#include "actor.h"

static void do_nothing(int signal)
{
}

void catch_signals(void)
{
	struct sigaction action = { .sa_handler = do_nothing };

	sigaction(SIG_INTERRUPT, &action, NULL);
	action.sa_flags = SA_RESTART;
	sigaction(SIG_RESTART, &action, NULL);
}

void *shared_memory(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	if (memory == MAP_FAILED)
		fail("mmap: %m");
	return memory;
}

pid_t fork_child(void)
{
	pid_t child = must(or_errno(fork()));

	if (!child)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return child;
}

int reap(pid_t child)
{
	int status;

	must(or_errno(TEMP_FAILURE_RETRY(waitpid(child, &status, 0))));
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

pthread_t start_thread(void *(*body)(void *), void *argument)
{
	pthread_attr_t attributes;
	pthread_t thread;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, 256 * 1024);
	must(-pthread_create(&thread, &attributes, body, argument));
	pthread_attr_destroy(&attributes);
	return thread;
}

static void *act(void *argument)
{
	struct actor *actor = argument;

	actor->pid = getpid();
	actor->tid = gettid();
	for (;;) {
		actor->busy = false;
		sem_post(&actor->done);
		TEMP_FAILURE_RETRY(sem_wait(&actor->go));
		if (actor->errand)
			actor->errand();
		else
			actor->result = call_in_place(&actor->op);
	}
	return NULL;
}

static struct actor *new_actor(void)
{
	static struct actor *pool;
	static unsigned int left;
	struct actor *actor;

	if (!left) {
		left = 64;
		pool = shared_memory(left * sizeof(*pool));
		catch_signals();
	}
	actor = &pool[--left];
	sem_init(&actor->go, true, 0);
	sem_init(&actor->done, true, 0);
	/* Opened now, so that the actor has the same file. */
	device();
	return actor;
}

struct actor *new_thread(void)
{
	struct actor *actor = new_actor();

	actor->thread = start_thread(act, actor);
	finish(actor);
	return actor;
}

struct actor *new_process(void)
{
	struct actor *actor = new_actor();

	if (!fork_child())
		act(actor);
	finish(actor);
	return actor;
}

void begin(struct actor *actor, struct op op)
{
	actor->op = op;
	actor->busy = true;
	sem_post(&actor->go);
}

int finish(struct actor *actor)
{
	struct timespec limit = { .tv_sec = (now() + PATIENCE) / SEC };

	if (TEMP_FAILURE_RETRY(sem_clockwait(&actor->done, CLOCK_MONOTONIC, &limit)))
		fail("thread %d is stranded in ioctl %#x", actor->tid, _IOC_NR(actor->op.request));
	return actor->result;
}

int perform(struct actor *actor, struct op op)
{
	begin(actor, op);
	return finish(actor);
}

bool waits_on(struct actor *actor, int handle)
{
	return thread_waits(handle, actor->tid);
}

bool try_to_block(struct actor *actor, struct op op)
{
	begin(actor, op);
	WAIT_UNTIL(!actor->busy || waits_on(actor, op.wait.handle));
	return actor->busy;
}

static unsigned int first_idle(struct actor *const *actors, unsigned int count)
{
	unsigned int i = 0;

	while (i < count && (!actors[i] || actors[i]->busy))
		i++;
	return i;
}

unsigned int first_to_finish(struct actor *const *actors, unsigned int count)
{
	WAIT_UNTIL(first_idle(actors, count) < count);
	return first_idle(actors, count);
}

void send_signal(struct actor *actor, int signal)
{
	must(or_errno(tgkill(actor->pid, actor->tid, signal)));
}

int interrupt(struct actor *actor)
{
	send_signal(actor, SIG_INTERRUPT);
	return finish(actor);
}

static void send_on(struct actor *actor, void (*errand)(void))
{
	actor->errand = errand;
	sem_post(&actor->go);
}

/* pthread_exit() would load an unwinder, which the guest does not have. */
static void exit_errand(void)
{
	syscall(SYS_exit, 0);
}

void exit_thread(struct actor *thread)
{
	send_on(thread, exit_errand);
	pthread_join(thread->thread, NULL);
}

void kill_process(struct actor *process)
{
	kill(process->pid, SIGKILL);
	reap(process->pid);
}

static void exec_errand(void)
{
	execlp("sh", "sh", "-c", "kill -STOP $$", NULL);
	fail("exec: %m");
}

/* The new program stays, with the device still open, so only the exec can count as a death. */
void exec_process(struct actor *process)
{
	int status;

	send_on(process, exec_errand);
	must(or_errno(waitpid(process->pid, &status, WUNTRACED)));
	if (!WIFSTOPPED(status))
		fail("the new program ended with status %#x", status);
}
