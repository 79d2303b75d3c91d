// SPDX-License-Identifier: GPL-2.0
/* What the C library offers: mutexes, and the POSIX and System V semaphores. */
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/sem.h>

#include "peer.h"

#define SYSV_MAX_VALUE	32767

struct ll_state {
	union {
		pthread_mutex_t mutex;
		sem_t sem;
	};
};

static void mutex_init(struct ll_state *state, const struct ll_config *config)
{
	pthread_mutex_init(&state->mutex, NULL);
}

static bool mutex_lock(struct ll_state *state, struct ll_thread *me)
{
	return peer_try_first(me, !pthread_mutex_trylock(&state->mutex)) ||
	       !pthread_mutex_lock(&state->mutex);
}

static void mutex_unlock(struct ll_state *state, struct ll_thread *me)
{
	pthread_mutex_unlock(&state->mutex);
}

NATIVE_PEER(mutex,
	    .name	= "pthread-mutex",
	    .summary	= "The C library's pthread_mutex_t, for comparison",
	    .claims	= LL_DEADLOCK_FREE_LOCK,
	    .init	= mutex_init,
	    .lock	= mutex_lock,
	    .unlock	= mutex_unlock);

#ifdef PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
static void adaptive_init(struct ll_state *state, const struct ll_config *config)
{
	pthread_mutexattr_t attributes;

	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_settype(&attributes, PTHREAD_MUTEX_ADAPTIVE_NP);
	pthread_mutex_init(&state->mutex, &attributes);
	pthread_mutexattr_destroy(&attributes);
}

NATIVE_PEER(adaptive,
	    .name	= "pthread-adaptive",
	    .summary	= "glibc's mutex that spins before it sleeps, for comparison",
	    .claims	= LL_DEADLOCK_FREE_LOCK,
	    .init	= adaptive_init,
	    .lock	= mutex_lock,
	    .unlock	= mutex_unlock);
#endif

/* SIGSTOP and SIGCONT interrupt a wait too, and are no reason to give up. */
static bool should_retry(struct ll_thread *me)
{
	return errno == EINTR && !READ_ONCE(*native_of(me)->give_up);
}

static void posix_init(struct ll_state *state, const struct ll_config *config)
{
	sem_init(&state->sem, 0, config->value);
}

static bool posix_wait(struct ll_state *state, struct ll_thread *me)
{
	if (peer_try_first(me, !sem_trywait(&state->sem)))
		return true;
	while (sem_wait(&state->sem))
		if (!should_retry(me))
			return false;
	return true;
}

static bool posix_post(struct ll_state *state, struct ll_thread *me, u32 count)
{
	while (count--)
		if (sem_post(&state->sem))
			return false;
	return true;
}

static s64 posix_value(struct ll_state *state, struct ll_thread *me)
{
	int value;

	return sem_getvalue(&state->sem, &value) ?: value;
}

NATIVE_PEER(posix,
	    .name	= "posix-sem",
	    .summary	= "The C library's sem_t, for comparison",
	    .family	= LOCKLAB_FAMILY_SEMAPHORE,
	    .claims	= LL_DEADLOCK_FREE_LOCK,
	    .init	= posix_init,
	    .wait	= posix_wait,
	    .post	= posix_post,
	    .value	= posix_value);

/* A process makes one run, and so has one set. The set would outlive it. */
static int sysv_set = -1;

static void sysv_remove(void)
{
	semctl(sysv_set, 0, IPC_RMID);
}

/* The handler stays until the set is gone, as a second signal may reach another thread. */
static void sysv_remove_and_end(int number)
{
	sysv_remove();
	signal(number, SIG_DFL);
	raise(number);
}

static void sysv_init(struct ll_state *state, const struct ll_config *config)
{
	struct sigaction action = { .sa_handler = sysv_remove_and_end };
	sigset_t term, old;

	sigaction(SIGTERM, &action, NULL);
	atexit(sysv_remove);
	/* The handler must not run between the making of the set and the noting of it. */
	sigemptyset(&term);
	sigaddset(&term, SIGTERM);
	pthread_sigmask(SIG_BLOCK, &term, &old);
	/* If this fails so does the first wait, which ends the run. */
	sysv_set = semget(IPC_PRIVATE, 1, 0600);
	pthread_sigmask(SIG_SETMASK, &old, NULL);
	semctl(sysv_set, 0, SETVAL, config->value);
}

static bool sysv_add(int amount, int flags)
{
	return !semop(sysv_set, &(struct sembuf){ .sem_op = amount, .sem_flg = flags }, 1);
}

static bool sysv_wait(struct ll_state *state, struct ll_thread *me)
{
	if (peer_try_first(me, sysv_add(-1, IPC_NOWAIT)))
		return true;
	while (!sysv_add(-1, 0))
		if (!should_retry(me))
			return false;
	return true;
}

static bool sysv_post(struct ll_state *state, struct ll_thread *me, u32 count)
{
	return sysv_add(count, 0);
}

static s64 sysv_value(struct ll_state *state, struct ll_thread *me)
{
	return semctl(sysv_set, 0, GETVAL);
}

NATIVE_PEER(sysv,
	    .name	= "sysv-sem",
	    .summary	= "A System V semaphore: a system call each time, for comparison",
	    .family	= LOCKLAB_FAMILY_SEMAPHORE,
	    .claims	= LL_DEADLOCK_FREE_LOCK,
	    .max_value	= SYSV_MAX_VALUE,
	    .init	= sysv_init,
	    .wait	= sysv_wait,
	    .post	= sysv_post,
	    .value	= sysv_value);
