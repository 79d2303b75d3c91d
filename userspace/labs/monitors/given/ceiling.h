/* SPDX-License-Identifier: GPL-2.0 */
/* What ceiling.c must do, and three real-time threads on one CPU to try it with. */
#ifndef LAB_CEILING_H
#define LAB_CEILING_H

#include <err.h>
#include <errno.h>
#include <pthread.h>
#include <sched.h>
#include <stdbool.h>

#include <locklab.h>

enum { LOW = 1, MEDIUM, HIGH };

int ceiling_lock(int lock, int ceiling);
void ceiling_unlock(int lock, int former);

/* The caller's real-time priority. */
static inline int get_priority(void)
{
	struct sched_param param;

	sched_getparam(0, &param);
	return param.sched_priority;
}

static inline void set_priority(int priority)
{
	const struct sched_param param = { .sched_priority = priority };

	errno = pthread_setschedparam(pthread_self(), SCHED_FIFO, &param);
	if (errno)
		err(2, "cannot take real-time priority %d", priority);
}

struct scene {
	int lock;
	bool medium_ran;
	bool high_was_late;
};

static inline void *play_high(void *argument)
{
	struct scene *scene = argument;

	locklab_lock(scene->lock);
	scene->high_was_late = scene->medium_ran;
	locklab_unlock(scene->lock);
	return NULL;
}

static inline void *play_medium(void *scene)
{
	((struct scene *)scene)->medium_ran = true;
	return NULL;
}

static inline pthread_t wake_at(int priority, void *(*play)(void *), struct scene *scene)
{
	const struct sched_param param = { .sched_priority = priority };
	pthread_attr_t attributes;
	pthread_t thread;

	pthread_attr_init(&attributes);
	pthread_attr_setinheritsched(&attributes, PTHREAD_EXPLICIT_SCHED);
	pthread_attr_setschedpolicy(&attributes, SCHED_FIFO);
	pthread_attr_setschedparam(&attributes, &param);
	errno = pthread_create(&thread, &attributes, play, scene);
	if (errno)
		err(2, "cannot start a real-time thread");
	return thread;
}

/* High and Medium wake while the caller, Low, is inside. Does High wait for Medium? */
static inline bool is_inverted(typeof(ceiling_lock) *lock, typeof(ceiling_unlock) *unlock)
{
	struct scene scene = { .lock = locklab_create("park", "resource") };
	pthread_t high, medium;
	cpu_set_t one;
	int former;

	if (scene.lock < 0)
		errx(2, "%s", locklab_strerror(errno));
	CPU_ZERO(&one);
	CPU_SET(sched_getcpu(), &one);
	sched_setaffinity(0, sizeof(one), &one);
	set_priority(LOW);

	former = lock(scene.lock, HIGH);
	high = wake_at(HIGH, play_high, &scene);
	medium = wake_at(MEDIUM, play_medium, &scene);
	unlock(scene.lock, former);

	pthread_join(high, NULL);
	pthread_join(medium, NULL);
	return scene.high_was_late;
}

#endif /* LAB_CEILING_H */
