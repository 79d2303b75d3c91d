/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Actors: threads and processes that make calls when told to. With them a test
 * is a script of who does what, and moves on only once the kernel shows that
 * the step before has happened. They end with the test.
 */
#ifndef SUPPORT_ACTOR_H
#define SUPPORT_ACTOR_H

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>

#include "device.h"

/* Both have a handler that does nothing; only the second has SA_RESTART. */
#define SIG_INTERRUPT	SIGUSR1
#define SIG_RESTART	SIGUSR2

struct actor {
	pid_t pid;
	pid_t tid;
	pthread_t thread;
	struct op op;			/* the last call, with what the kernel wrote back */
	int result;
	atomic_bool busy;
	void (*errand)(void);		/* to be done instead of a call */
	sem_t go;
	sem_t done;
};

struct actor *new_thread(void);
struct actor *new_process(void);

void begin(struct actor *actor, struct op op);
int finish(struct actor *actor);
int perform(struct actor *actor, struct op op);

/* Begin a call, and see it wait in the kernel. False if it returned instead. */
bool try_to_block(struct actor *actor, struct op op);

/* The same, where returning fails the test. */
#define block(who, ...) do {						\
	struct actor *__actor = (who);					\
									\
	if (!try_to_block(__actor, __VA_ARGS__))			\
		fail("%s gave %d, and should have waited", #__VA_ARGS__, __actor->result); \
} while (0)

bool waits_on(struct actor *actor, int handle);

/* The first of these to return from its call. Skips NULL. */
unsigned int first_to_finish(struct actor *const *actors, unsigned int count);

void send_signal(struct actor *actor, int signal);

/*
 * Signal a blocked actor, and return its call's result. A grant beats a signal,
 * so -EINTR proves that it had not been granted, with no need to wait and see.
 */
int interrupt(struct actor *actor);

/* Ways to die. Each returns once it has happened. */
void exit_thread(struct actor *thread);
void kill_process(struct actor *process);
void exec_process(struct actor *process);

void catch_signals(void);

/* Zeroed, and shared with children. */
void *shared_memory(size_t size);

/* fork(), for a child that does not outlive the calling thread. */
pid_t fork_child(void);

/* Its exit status, or 128 plus its fatal signal. */
int reap(pid_t child);

pthread_t start_thread(void *(*body)(void *), void *argument);

#endif /* SUPPORT_ACTOR_H */
