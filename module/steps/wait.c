// SPDX-License-Identifier: GPL-2.0
/*
 * The wait step: why no algorithm can hang the machine.
 *
 * Each time round its loop an algorithm comes here. We count the step, let the
 * scheduler run, and look for a reason to stop. The algorithm learns only that
 * it must give up; the reason waits in the member for whoever called it.
 */
#include <linux/delay.h>
#include <linux/sched/signal.h>
#include <linux/time_namespace.h>

#include "core/alarm.h"
#include "deadlock.h"
#include "wait.h"

#define LL_NAP_EVERY_NS	NSEC_PER_MSEC
#define LL_NAP_US		100

/* Within so many steps a spinner asks if it is in a deadlock; a sleeper asks at once. */
#define LL_LONG_SPIN	1024

/* A container can have its own idea of CLOCK_MONOTONIC. Never returns 0. */
u64 ll_kernel_deadline(u64 deadline_ns)
{
	struct timespec64 offset = {};

	timens_add_monotonic(&offset);
	/* Half the range, 146 years, leaves room for any offset. */
	deadline_ns = min_t(u64, deadline_ns, KTIME_MAX / 2);
	return max_t(s64, (s64)deadline_ns - timespec64_to_ns(&offset), 1);
}

/* The time, or 0 if this wait has no limit that needs it. */
static inline u64 now_if_limited(const struct ll_member *member)
{
	return member->deadline_ns || member->atomic ? ktime_get_ns() : 0;
}

static inline int must_stop_at(struct ll_member *member, u64 now)
{
	int reason = READ_ONCE(member->object->error) ?: READ_ONCE(member->dismissed);

	if (reason)
		return reason;
	/* To an interrupt, current is a bystander. */
	if (member->activity != LL_INTERRUPTING && signal_pending(current))
		return -ERESTARTSYS;
	if (member->deadline_ns && now >= member->deadline_ns)
		return -ETIMEDOUT;
	return 0;
}

/* Why the caller must stop what it is doing, as a negative errno; or 0. */
int ll_must_stop(struct ll_member *member)
{
	return must_stop_at(member, now_if_limited(member));
}

static bool out_of_patience(struct ll_member *member, u64 now)
{
	/* Starting here keeps the clock off the uncontended path. */
	if (!member->stretch_from_ns)
		member->stretch_from_ns = now;
	return now - member->stretch_from_ns >= member->patience_ns;
}

static inline bool gives_up_at(struct ll_member *member, u64 now)
{
	int reason = must_stop_at(member, now);

	if (!reason && member->atomic && out_of_patience(member, now))
		reason = LL_OUT_OF_PATIENCE;
	if (!reason)
		return false;
	member->reason = reason;
	ll_meter_give_up(&member->meter);
	return true;
}

/* Look for a reason to give up the present wait, and remember it. */
bool ll_gives_up(struct ll_member *member)
{
	return gives_up_at(member, now_if_limited(member));
}

/* The first step of a call's wait. A run has seen to both of these already. */
static void begin_waiting(struct ll_member *member)
{
	/* Its owner could die. */
	if (ll_object_in(member->object, LL_OWNED_FAMILIES))
		ll_alarm(member->object, LL_SOON);
	if (!member->guard_depth)
		ll_member_expect_waits(member);
}

/* What all wait steps share. False means "give up". */
inline bool ll_take_step(struct ll_member *member)
{
	bool first;

	if (unlikely(member->guard_depth))
		ll_object_fault(member->object, "waited while holding the guard: call ll_unguard() first");
	if (member->trying) {
		member->reason = -EAGAIN;
		return false;
	}
	first = ll_meter_step(&member->meter);
	if (first && member->activity == LL_CALLING)
		begin_waiting(member);

	/* While we read the clock the lock may be lying free, so read it once at most. */
	member->step_ns = first ? member->meter.wait_from_ns : now_if_limited(member);
	return !gives_up_at(member, member->step_ns);
}

static bool is_realtime(const struct task_struct *task)
{
	/* If it is changing, either answer will do. */
	unsigned int policy = data_race(task->policy);

	return policy == SCHED_FIFO || policy == SCHED_RR;
}

/*
 * Let others run, if the context allows. cond_resched() never gives way to a
 * lower priority, so a real-time thread also naps now and then: the thread
 * that it waits for, or the shell that would kill it, may need this CPU.
 */
inline void ll_breathe(struct ll_member *member)
{
	u64 now;

	if (member->atomic || member->guard_depth)
		return;
	cond_resched();
	if (likely(!is_realtime(current)))
		return;

	now = ktime_get_ns();
	if (!member->rested_ns) {
		member->rested_ns = now;
	} else if (now - member->rested_ns > LL_NAP_EVERY_NS) {
		usleep_range(LL_NAP_US, 2 * LL_NAP_US);
		member->rested_ns = 0;
	}
}

void ll_relax(struct ll_thread *me)
{
	ll_cpu_relax();
	ll_breathe(ll_member_of(me));
}
EXPORT_SYMBOL_GPL(ll_relax);

bool ll_wait(struct ll_thread *me)
{
	struct ll_member *member = ll_member_of(me);

	if (!ll_take_step(member)) {
		/* In case the algorithm does not listen, and loops on. */
		ll_breathe(member);
		return false;
	}
	ll_count(&member->meter, spins);
	if (!(member->meter.steps % LL_LONG_SPIN) && !member->guard_depth)
		ll_deadlock_check(member);
	ll_cpu_relax();
	ll_breathe(member);
	return true;
}
EXPORT_SYMBOL_GPL(ll_wait);

void ll_spin(struct ll_thread *me)
{
	struct ll_member *member = me ? ll_member_of(me) : NULL;

	/* In an atomic stretch it is we who turned preemption off, not the algorithm. */
	if (member && !member->guard_depth && (member->atomic || !preempt_count()) && ll_wait(me))
		return;
	ll_cpu_relax();
	if (!member && preemptible() && !rcu_preempt_depth())
		cond_resched();
}
EXPORT_SYMBOL_GPL(ll_spin);

bool ll_yield(struct ll_thread *me)
{
	if (!ll_wait(me))
		return false;
	if (!ll_member_of(me)->atomic)
		yield();
	return true;
}
EXPORT_SYMBOL_GPL(ll_yield);

bool ll_may_spin(struct ll_thread *me)
{
	const struct ll_member *member = ll_member_of(me);
	u64 budget = member->object->config.spin_ns;

	if (!member->meter.waiting)
		return budget;
	return (member->step_ns ?: ktime_get_ns()) - member->meter.wait_from_ns < budget;
}
EXPORT_SYMBOL_GPL(ll_may_spin);

void ll_pause(unsigned int ns)
{
	ndelay(min_t(unsigned int, ns, LL_MAX_PAUSE_NS));
}
EXPORT_SYMBOL_GPL(ll_pause);

int ll_priority(struct ll_thread *me)
{
	/* The scheduler counts the other way. */
	return MAX_PRIO - data_race(current->normal_prio);
}
EXPORT_SYMBOL_GPL(ll_priority);

struct ll_thread *ll_next_thread(struct ll_thread *me, struct ll_thread *thread)
{
	struct ll_member *next;

	next = thread ? ll_member_of(thread)->next : ll_first_member(ll_member_of(me)->object);
	return next ? &next->thread : NULL;
}
EXPORT_SYMBOL_GPL(ll_next_thread);
