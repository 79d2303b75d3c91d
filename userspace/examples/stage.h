/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The stage on which the classic problems play one chosen interleaving.
 *
 * A race that needs luck teaches nothing, so main() directs. It starts or
 * resumes one actor, and goes on only when nobody can move: every actor has
 * ended, has paused, or sleeps in the kernel. The right and the wrong form of
 * an example get the same directions.
 *
 * An example exits 0 if all went well, 1 if its mistake showed, and 2 if it
 * could not run.
 */
#ifndef STAGE_H
#define STAGE_H

#include <err.h>
#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <locklab.h>

#define STAGE_SIZE	16	/* actors, and objects */

enum { ACTING, PAUSED, ENDED };

struct actor {
	const char *name;
	void (*part)(int number);
	int number;
	sem_t cue;
	atomic_uint tid;
	atomic_bool will_pause;
	atomic_int state;
};

static struct {
	struct actor actors[STAGE_SIZE];
	int objects[STAGE_SIZE];
	int nr_actors, nr_objects;
} stage;

static __thread struct actor *this_actor;

static inline int must(int result)
{
	if (result < 0) {
		locklab_perror("locklab");
		exit(2);
	}
	return result;
}

/* Which of the forms the command line names; the first is the default. */
#define choose_form(argc, argv, ...) \
	choose_among(argc, argv, (const char *const []){ __VA_ARGS__, NULL })

static inline int choose_among(int argc, char **argv, const char *const *forms)
{
	for (int i = 0; forms[i]; i++)
		if (argc == 1 || (argc == 2 && !strcmp(argv[1], forms[i])))
			return i;

	fprintf(stderr, "usage: %s [", argv[0]);
	for (int i = 0; forms[i]; i++)
		fprintf(stderr, "%s%s", forms[i], forms[i + 1] ? "|" : "]\n");
	exit(2);
}

/* Objects must be on the stage, for it to see who sleeps on them. */
static inline int on_stage(int handle)
{
	if (stage.nr_objects == STAGE_SIZE)
		errx(2, "too many objects: raise STAGE_SIZE");
	stage.objects[stage.nr_objects++] = must(handle);
	return handle;
}

static inline int new_semaphore(const char *name, unsigned int permits)
{
	return on_stage(locklab_create_semaphore("semaphore", name, permits));
}

/* Is the kernel's record of @actor, on this object, in @state? */
static inline bool actor_is(const struct actor *actor, enum locklab_thread_state state, int handle)
{
	struct locklab_thread rows[STAGE_SIZE + 1];
	struct locklab_stats stats;
	int count;

	must(locklab_stats(handle, &stats));
	count = must(locklab_threads(stats.object.id, 0, rows, STAGE_SIZE + 1));
	for (int i = 0; i < count; i++)
		if (rows[i].tid == actor->tid && rows[i].state == state)
			return true;
	return false;
}

/* The object that @actor sleeps on, or 0. */
static inline int sleeps_on(const struct actor *actor)
{
	for (int i = 0; actor->state == ACTING && i < stage.nr_objects; i++)
		if (actor_is(actor, LOCKLAB_THREAD_SLEEPING, stage.objects[i]))
			return stage.objects[i];
	return 0;
}

static inline bool all_are_still(void)
{
	for (int i = 0; i < stage.nr_actors; i++)
		if (stage.actors[i].state == ACTING && !sleeps_on(&stage.actors[i]))
			return false;
	return true;
}

static inline uint64_t waits_ended(void)
{
	struct locklab_stats stats;
	uint64_t sum = 0;

	for (int i = 0; i < stage.nr_objects; i++) {
		must(locklab_stats(stage.objects[i], &stats));
		sum += stats.acquisitions;
	}
	return sum;
}

/* One look can mislead: the last actor may wake the first, then fall asleep itself. */
static inline void settle(void)
{
	for (;; usleep(1000)) {
		uint64_t before = waits_ended();
		int looks = 0;

		while (looks < 2 && all_are_still())
			looks++;
		if (looks == 2 && waits_ended() == before)
			return;
	}
}

static inline void *act(void *actor)
{
	this_actor = actor;
	prctl(PR_SET_NAME, this_actor->name);
	this_actor->tid = syscall(SYS_gettid);
	this_actor->part(this_actor->number);
	this_actor->state = ENDED;
	return NULL;
}

static inline struct actor *enter(const char *name, void (*part)(int), int number, bool will_pause)
{
	struct actor *actor = &stage.actors[stage.nr_actors];
	pthread_t thread;

	if (stage.nr_actors++ == STAGE_SIZE)
		errx(2, "too many actors: raise STAGE_SIZE");
	actor->name = name;
	actor->part = part;
	actor->number = number;
	actor->will_pause = will_pause;
	sem_init(&actor->cue, 0, 0);
	errno = pthread_create(&thread, NULL, act, actor);
	if (errno)
		err(2, "cannot start a thread");
	pthread_detach(thread);
	settle();
	return actor;
}

/* Run part(number) in a new thread, until nobody can move. */
static inline struct actor *start(const char *name, void (*part)(int), int number)
{
	return enter(name, part, number, false);
}

/* The same, but the thread pauses at its first worst_moment(), until resume(). */
static inline struct actor *start_and_pause(const char *name, void (*part)(int), int number)
{
	return enter(name, part, number, true);
}

/* Marks where a malicious scheduler would take the CPU away. */
static inline void worst_moment(void)
{
	if (!this_actor->will_pause)
		return;
	this_actor->state = PAUSED;
	while (sem_wait(&this_actor->cue))
		;
}

static inline void resume(struct actor *actor)
{
	actor->will_pause = false;
	if (actor->state == PAUSED) {
		actor->state = ACTING;
		sem_post(&actor->cue);
	}
	settle();
}

/* Names those who are left asleep, with nobody to wake them. Are there any? */
static inline bool anyone_stuck(void)
{
	struct locklab_stats stats;
	bool stuck = false;

	for (int i = 0; i < stage.nr_actors; i++) {
		int handle;

		/* The waiter for a lock wakes now and then, to see if the owner lives. */
		while (stage.actors[i].state == ACTING) {
			handle = sleeps_on(&stage.actors[i]);
			if (!handle)
				continue;
			must(locklab_stats(handle, &stats));
			printf("%s sleeps on %s\n", stage.actors[i].name, stats.object.name);
			stuck = true;
			break;
		}
	}
	return stuck;
}

/* Says what went wrong, and ends the program. */
static inline __attribute__((format(printf, 1, 2), noreturn)) void wrong(const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	fputs("WRONG: ", stdout);
	vprintf(format, arguments);
	putchar('\n');
	va_end(arguments);
	exit(1);
}

#endif /* STAGE_H */
