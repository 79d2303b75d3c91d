/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Two players, each on its own CPU, take turns in the driver's code.
 *
 * The first has the turn until the step that was chosen. After that, whoever has it
 * keeps it until it has finished, or needs something of the other's; but one step of the
 * second's may be chosen too. No clock has a say, so the same race goes the same way on
 * any machine.
 */
#ifndef RIG_TURNS_H
#define RIG_TURNS_H

#include <linux/rcupdate.h>
#include <linux/sched.h>
#include <linux/workqueue.h>

#include "rig.h"

#define MAX_HELD	32
#define MAX_UNFENCED	32
#define SPIN_STEPS	1000	/* a call that takes so many is polling */
#define ENDLESS_STEPS	100000

struct access {
	unsigned long start, end;
	unsigned long ip;
	bool store;
	bool marked;		/* by READ_ONCE(), an atomic or the like */
};

/* The other player looks at this only when it has the turn. */
struct player {
	struct task_struct *task;
	struct player *other;
	struct rig_call *call;
	bool done;
	bool resting;		/* if it sleeps, that is the rig's doing or RCU's */

	/* How it stood when it last gave up the turn. */
	bool reading;		/* so no grace period can end */
	bool interruptible;
	bool blocked;
	struct access next;

	struct {
		const void *lock;
		bool shared;
	} held[MAX_HELD];

	struct access unfenced[MAX_UNFENCED];	/* its stores since its last barrier */
	unsigned int unfenced_count;
	unsigned int seen;	/* it has loaded the other's unfenced[seen] */
	int excuses;		/* it is inside data_race(), or writes under a seqcount */
	bool will_retry;	/* it reads under a seqcount */
	bool deferred;		/* it has left work for the end of a grace period */
};

static struct rig_race race;
static struct player players[2], *turn;
static unsigned int stalls;		/* turns in a row in which both were blocked */
static struct work_struct second_work;
static unsigned int second_cpu;

/* The driver's own RCU callbacks run on top of whichever thread is there, and do not play. */
static struct player *this_player(void)
{
	if (in_serving_softirq() && !in_hardirq())
		return NULL;
	for (int i = 0; i < ARRAY_SIZE(players); i++)
		if (READ_ONCE(players[i].task) == current)
			return &players[i];
	return NULL;
}

static bool is_reading(void)
{
	return rcu_preempt_depth() || !preemptible();
}

/* On something that the rig does not follow, such as a semaphore. */
static bool is_asleep(const struct player *player)
{
	const struct task_struct *task = READ_ONCE(player->task);

	return task && !READ_ONCE(player->resting) && !READ_ONCE(task->on_rq);
}

static void await_turn(struct player *me)
{
	/* Pairs with the release in give_turn(). */
	while (smp_load_acquire(&turn) != me) {
		if (is_asleep(me->other) && cmpxchg(&turn, me->other, me) == me->other) {
			me->other->call->waits++;
		} else if (is_reading() || !task_is_running(current)) {
			cpu_relax();
		} else {
			WRITE_ONCE(me->resting, true);
			schedule_timeout_uninterruptible(1);
			WRITE_ONCE(me->resting, false);
		}
	}
}

static void give_turn(struct player *to)
{
	struct task_struct *task = to->task;

	/* Pairs with the acquire in await_turn(). */
	smp_store_release(&turn, to);
	if (!task)
		queue_work_on(second_cpu, system_highpri_wq, &second_work);
	else if (READ_ONCE(to->resting))
		wake_up_process(task);
}

static void pass_turn(struct player *me)
{
	me->reading = is_reading();
	me->interruptible = !irqs_disabled();
	give_turn(me->other);
	await_turn(me);
}

/* @next is the access that it is about to make, if it is one. */
static void take_step(struct player *me, const struct access *next)
{
	unsigned int step = ++me->call->steps;
	bool polling = step % SPIN_STEPS == 0;

	if (race.rounds)
		return;
	await_turn(me);
	stalls = 0;
	if (step > ENDLESS_STEPS)
		panic("%s never returns", me->call->text);
	if (me == players && step == race.stop_at)
		me->other->done = false;
	else if (polling && !me->other->done)
		me->call->waits++;
	else if (me->call != &race.calls[1] || step != race.go_on_at || me->other->done)
		return;

	if (next)
		me->next = *next;
	pass_turn(me);
	me->next = (struct access) {};
}

/* A real deadlock would hang both CPUs, and say nothing until the watchdog barked. */
static void wait_for_other(struct player *me)
{
	stalls = me->other->blocked ? stalls + 1 : 0;
	if (stalls > 1)
		panic("deadlock: %s and %s each wait for the other", me->call->text,
		      me->other->call->text);
	me->call->waits++;
	me->blocked = true;
	pass_turn(me);
	me->blocked = false;
}

#endif /* RIG_TURNS_H */
