// SPDX-License-Identifier: GPL-2.0
/*
 * A structure-aware fuzzer of the ioctls. The kernel's detectors do most of the
 * judging; this checks that every call returns, with a documented result and
 * none of the kernel's secrets, and that nothing is left at the end. The seed
 * fixes each thread's stream of choices, but not the interleaving.
 *
 * usage: fuzz [--calls N] [--seed S]
 */
#include <inttypes.h>

#include "fuzz/fuzz.h"
#include "support/harness.h"

#define THREADS		4
#define LIFETIME	1000	/* the most calls that a thread makes before it dies */

static uint64_t calls;
static _Atomic uint64_t made;
static _Atomic uint64_t *successes;	/* of each move */

/* ENOTRECOVERABLE is left out: no kind of ours may break the rules. */
static const int documented[] = {
	ENOTTY, EFAULT, EINVAL, E2BIG, ENODEV, EBADF, ENOENT, EEXIST, EACCES, ENAMETOOLONG, EILSEQ,
	EOPNOTSUPP, ENOLCK, EBUSY, EAGAIN, ETIMEDOUT, EINTR, EIDRM, EOWNERDEAD, EPERM, EDEADLK,
	EOVERFLOW, EMSGSIZE, EALREADY, ECANCELED, EDQUOT, EUSERS, ERANGE, ENOSPC, ENOMEM,
	ESTALE,
};

static _Atomic uint64_t errors[ARRAY_SIZE(documented)];

static void record(unsigned int move, int result)
{
	if (result >= 0) {
		successes[move]++;
		return;
	}
	for (int i = 0; i < ARRAY_SIZE(documented); i++) {
		if (documented[i] == -result) {
			errors[i]++;
			return;
		}
	}
	fail("%s gave the undocumented error %d", roster_entry(move, move)->name, -result);
}

static unsigned int choose_move(void)
{
	unsigned int total = 0, i;
	int ticket;

	for (i = 0; i < roster_size(move); i++)
		total += roster_entry(move, i)->weight;
	ticket = below(total);
	for (i = 0; (ticket -= roster_entry(move, i)->weight) >= 0; i++)
		;
	return i;
}

static void *play(void *number)
{
	use_stream("fuzz", (uintptr_t)number);
	for (int left = 1 + below(LIFETIME); left; left--) {
		unsigned int move = choose_move();

		record(move, roster_entry(move, move)->make());
		check_buffer();
		made++;
	}
	return NULL;
}

static const char *unproven_move(void)
{
	for (int i = 0; i < roster_size(move); i++)
		if (!successes[i])
			return roster_entry(move, i)->name;
	return NULL;
}

/* A fuzzer that is only ever refused tests little, so go on until each move has worked. */
static bool wants_more(void)
{
	if (made < calls)
		return true;
	if (made > calls + 500000 && unproven_move())
		fail("%s never works", unproven_move());
	return unproven_move();
}

static void keep_threads_playing(void)
{
	uint64_t born[THREADS] = {}, seen = 0;
	pthread_t threads[THREADS];
	unsigned int alive;
	uintptr_t count = 0;

	do {
		alive = 0;
		for (int i = 0; i < THREADS; i++) {
			if (born[i] && !pthread_tryjoin_np(threads[i], NULL))
				born[i] = 0;
			if (!born[i] && wants_more()) {
				threads[i] = start_thread(play, (void *)count++);
				born[i] = now();
			}
			if (!born[i])
				continue;
			if (now() - born[i] > 4 * PATIENCE)
				fail("a thread is stranded, after %" PRIu64 " calls", made);
			pthread_kill(threads[i], SIG_INTERRUPT);
			alive++;
		}
		if (made / 100000 > seen)
			note("%" PRIu64 "00000 calls", ++seen);
		usleep(2000);
	} while (alive);
}

static void remove_shared(const struct locklab_object *object)
{
	if (object->flags & LOCKLAB_OBJECT_SHARED)
		call(REMOVE(object->name));
}

TEST(random_calls_do_no_harm)
{
	uint64_t mark = id_mark(), worked = 0;
	unsigned int kinds_of_error = 0;

	successes = calloc(roster_size(move), sizeof(*successes));
	catch_signals();
	keep_threads_playing();

	for (int i = 0; i < roster_size(move); i++)
		worked += successes[i];
	for (int i = 0; i < ARRAY_SIZE(errors); i++)
		kinds_of_error += !!errors[i];
	note("%" PRIu64 " calls: %" PRIu64 " worked, and the rest gave %u different errors",
	     made, worked, kinds_of_error);

	close_device();
	visit_live_objects(mark, remove_shared);
	/* A ring closes in the background, and its waits keep their objects until then. */
	WAIT_UNTIL(!visit_live_objects(mark, NULL));
	EXPECT_EQ(1, call(POST(create("semaphore"), .irq_rate_hz = info().max_irq_rate_hz)));
}

int main(int argc, char **argv)
{
	choose_seed(&argc, argv);
	calls = take_long_option(&argc, argv, "--calls", 10000);
	all_kinds();
	return test_harness_run(argc, argv);
}
