// SPDX-License-Identifier: GPL-2.0
/* A plain pthread program, with the habit or mistake that its argument names. */
#include <fcntl.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define DINERS	3
#define TURNS	10

static pthread_mutex_t accounts = PTHREAD_MUTEX_INITIALIZER, ledger = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t early = PTHREAD_MUTEX_INITIALIZER;
static pthread_mutex_t heap = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
static pthread_mutex_t chain[DINERS];
static pthread_rwlock_t catalogue = PTHREAD_RWLOCK_INITIALIZER;
static pthread_barrier_t together;
static sem_t forks[DINERS];

/* Like other allocators, this one has a mutex, and runs before any constructor. */
void *__libc_malloc(size_t size);

void *malloc(size_t size)
{
	void *memory;

	pthread_mutex_lock(&heap);
	memory = __libc_malloc(size);
	pthread_mutex_unlock(&heap);
	return memory;
}

static void pass(pthread_mutex_t *mutex)
{
	pthread_mutex_lock(mutex);
	pthread_mutex_unlock(mutex);
}

static void before_constructors(void)
{
	void *volatile memory = malloc(1);

	free(memory);
	pass(&early);
}

static void (*const preinit)(void) __attribute__((section(".preinit_array"), used)) =
	before_constructors;

static void in_threads(void *(*function)(void *), long count)
{
	pthread_t threads[DINERS];

	pthread_barrier_init(&together, NULL, count);
	for (long i = 0; i < count; i++)
		pthread_create(&threads[i], NULL, function, (void *)i);
	for (long i = 0; i < count; i++)
		pthread_join(threads[i], NULL);
}

static __attribute__((noinline)) void new_account(void)
{
	pthread_mutex_t *mutex = malloc(sizeof(pthread_mutex_t));

	pthread_mutex_init(mutex, NULL);
	pass(mutex);
	pthread_mutex_destroy(mutex);
	free(mutex);
}

static void count(void)
{
	for (int i = 0; i < 7; i++)
		pass(&accounts);
	for (int i = 0; i < 3; i++)
		new_account();
	pass(&chain[1]);
	sem_init(&forks[2], 0, 1);
	sem_wait(&forks[2]);
	puts("counted");
}

static void killed(void)
{
	count();
	raise(SIGKILL);
}

static void *transfer(void *backwards)
{
	pthread_mutex_lock(backwards ? &ledger : &accounts);
	pthread_barrier_wait(&together);
	pthread_mutex_lock(backwards ? &accounts : &ledger);
	return NULL;
}

static void deadlock(void)
{
	in_threads(transfer, 2);
}

static void relock(void)
{
	pthread_mutex_lock(&ledger);
	pthread_mutex_lock(&ledger);
}

static void *lock_and_end(void *unused)
{
	pthread_mutex_lock(&ledger);
	return NULL;
}

static void abandon(void)
{
	in_threads(lock_and_end, 1);
	pthread_mutex_lock(&ledger);
}

static void *dine(void *seat)
{
	sem_wait(&forks[(long)seat]);
	pthread_barrier_wait(&together);
	sem_wait(&forks[((long)seat + 1) % DINERS]);
	return NULL;
}

static void philosophers(void)
{
	for (int i = 0; i < DINERS; i++)
		sem_init(&forks[i], 0, 1);
	in_threads(dine, DINERS);
}

/* The same cycle as in deadlock(), but a deadline breaks it. */
static void *transfer_or_give_up(void *backwards)
{
	struct timespec until = { .tv_sec = time(NULL) + 4 };

	if (!backwards)
		return transfer(NULL);
	pthread_mutex_lock(&ledger);
	pthread_barrier_wait(&together);
	pthread_mutex_timedlock(&accounts, &until);
	pthread_mutex_unlock(&ledger);
	return NULL;
}

static void patient(void)
{
	in_threads(transfer_or_give_up, 2);
}

static __attribute__((noinline)) void nest(pthread_mutex_t *outer, pthread_mutex_t *inner)
{
	pthread_mutex_lock(outer);
	pass(inner);
	pthread_mutex_unlock(outer);
}

static void inversion(void)
{
	for (int i = 0; i < 2 * DINERS; i++)
		nest(&chain[i % DINERS], &chain[(i + 1) % DINERS]);
}

/* Both orders occur, but a try does not wait, and a reader does not wait for a reader. */
static void harmless(void)
{
	nest(&accounts, &ledger);
	pthread_mutex_lock(&ledger);
	if (!pthread_mutex_trylock(&accounts))
		pthread_mutex_unlock(&accounts);
	pthread_rwlock_rdlock(&catalogue);
	pthread_mutex_unlock(&ledger);
	pass(&ledger);
}

static void protocol(void)
{
	pthread_mutexattr_t attributes;

	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
	pthread_mutex_init(&ledger, &attributes);
	pass(&ledger);
}

static void *share_ledger(void *seat)
{
	static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
	static long turn;

	for (int i = 0; i < TURNS; i++) {
		pthread_mutex_lock(&ledger);
		while (turn % DINERS != (long)seat)
			pthread_cond_wait(&changed, &ledger);
		turn++;
		pthread_cond_broadcast(&changed);
		pthread_mutex_unlock(&ledger);
	}
	return NULL;
}

static void crowd(void)
{
	in_threads(share_ledger, DINERS);
}

static sem_t *open_named(void)
{
	return sem_open("/exec-subject", O_CREAT, 0600, 0);
}

static void take_named(void)
{
	sem_t *named = open_named();

	if (!sem_trywait(named))
		exit(EXIT_FAILURE);
	puts("waiting");
	fflush(stdout);
	sem_wait(named);
	sem_unlink("/exec-subject");
}

static void post_named(void)
{
	sem_post(open_named());
}

#ifdef __x86_64__
/* What a program linked before glibc 2.3.2 calls. */
int old_cond_timedwait(pthread_cond_t *cond, pthread_mutex_t *mutex, const struct timespec *until);
__asm__(".symver old_cond_timedwait, pthread_cond_timedwait@GLIBC_2.2.5");
#else
#define old_cond_timedwait pthread_cond_timedwait
#endif

static void old_symbol(void)
{
	static pthread_cond_t cond;

	pthread_mutex_lock(&ledger);
	old_cond_timedwait(&cond, &ledger, &(struct timespec){});
	pthread_mutex_unlock(&ledger);
}

#define SCENE(name)	{ #name, name }

static const struct {
	const char *name;
	void (*play)(void);
} scenes[] = {
	SCENE(count), SCENE(killed), SCENE(deadlock), SCENE(relock), SCENE(abandon),
	SCENE(philosophers), SCENE(patient), SCENE(inversion), SCENE(harmless), SCENE(protocol),
	SCENE(crowd), SCENE(take_named), SCENE(post_named), SCENE(old_symbol), {}
};

int main(int argc, char **argv)
{
	for (size_t i = 0; argc == 2 && scenes[i].name; i++) {
		if (!strcmp(argv[1], scenes[i].name)) {
			scenes[i].play();
			return EXIT_SUCCESS;
		}
	}
	return 3;
}
