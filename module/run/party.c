// SPDX-License-Identifier: GPL-2.0
/*
 * How the threads of a run come together, start at once, and settle up.
 *
 *	join --> start --> step in --> (passes) --> step out --> leave
 *	                      ^------------------------'
 *
 * Without a common start the early threads would run uncontended, and the run
 * would measure how fast threads are created.
 */
#include <linux/slab.h>

#include "measure/declaration.h"
#include "object/pending.h"
#include "steps/wait.h"
#include "interrupt.h"
#include "party.h"

static bool cannot_leave(const struct ll_object *object)
{
	return object->kind_flags & LOCKLAB_KIND_CANNOT_LEAVE;
}

/* Its threads have roles, or cannot leave a queue: so when one must end, all do. */
static bool is_indivisible(const struct ll_run *run)
{
	return run->workload->scratch_size || cannot_leave(run->member->object);
}

/* The bound on a peer's wait with preemption off depends on the number of threads. */
static bool runs_alone(const struct ll_run *run)
{
	const struct ll_object *object = run->member->object;

	return is_indivisible(run) || (object->kind_flags & LOCKLAB_KIND_PEER && object->config.context);
}

static struct ll_party *allocate_party(const struct ll_run *run, u32 irq_rate_hz)
{
	unsigned int threads = run->runner.threads;
	size_t scratch = run->workload->scratch_size ? run->workload->scratch_size(threads) : 0;
	struct ll_party *party = kvzalloc(sizeof(*party) + scratch, GFP_KERNEL_ACCOUNT);

	if (party) {
		party->threads = threads;
		party->irq_rate_hz = irq_rate_hz;
	}
	return party;
}

/* Join the party that is gathering, which must be like @mine; or else found @mine. */
static int join(struct ll_run *run, struct ll_party *mine)
{
	struct ll_object *object = run->member->object;
	struct ll_party *party = object->gathering ?: mine;

	if (party == mine && object->runners && runs_alone(run))
		return -EALREADY;
	if (party == mine && object->runners + party->threads > LL_MAX_RUN_THREADS)
		return -EUSERS;
	if (party->threads != mine->threads || party->irq_rate_hz != mine->irq_rate_hz)
		return -EALREADY;

	run->party = party;
	run->runner.scratch = party->scratch;
	run->runner.index = party->arrived;
	party->present++;
	object->runners++;
	object->standstill = 0;
	WRITE_ONCE(party->arrived, party->arrived + 1);
	object->gathering = party->arrived < party->threads ? party : NULL;
	return 0;
}

/* Returns 0, after which ll_party_leave() must follow, or a negative errno. */
int ll_party_join(struct ll_run *run, u32 irq_rate_hz)
{
	struct ll_object *object = run->member->object;
	struct ll_party *mine = allocate_party(run, irq_rate_hz);
	struct ll_interrupt *interrupt;
	int err;

	if (!mine)
		return -ENOMEM;
	spin_lock(&object->lock);
	err = join(run, mine);
	spin_unlock(&object->lock);
	if (run->party != mine)
		kvfree(mine);
	if (err)
		return err;

	ll_alarm_anew(object, LL_SOON);
	if (run->runner.index == run->runner.threads - 1)
		ll_nudge_all(object);
	if (run->runner.index || !irq_rate_hz)
		return 0;

	interrupt = ll_interrupt_contender(run, irq_rate_hz);
	if (IS_ERR(interrupt))
		ll_party_leave(run, run->member, PTR_ERR(interrupt));
	else
		run->interrupt = interrupt;
	return PTR_ERR_OR_ZERO(interrupt);
}

static int why_ended(const struct ll_run *run)
{
	return READ_ONCE(run->member->object->error) ?: READ_ONCE(run->party->ended);
}

static bool has_gathered(const void *what)
{
	const struct ll_party *party = what;

	return READ_ONCE(party->arrived) == party->threads || READ_ONCE(party->ended);
}

/* Returns 0 once party->start_ns is set, or a negative errno. Can be called again. */
int ll_party_start(struct ll_run *run, u64 deadline_ns)
{
	struct ll_member *member = run->member;
	struct ll_party *party = run->party;
	int err;

	ll_wait_terms(member, false, deadline_ns);
	ll_sleep_until(member, has_gathered, party);
	if (READ_ONCE(party->arrived) < party->threads)
		return why_ended(run) ?: member->reason;

	/* Waking takes longer than a short run, so wait once more, awake. */
	if (!run->awake && atomic_inc_return(&party->awake) == party->threads)
		WRITE_ONCE(party->start_ns, ktime_get_ns());
	run->awake = true;
	while (!READ_ONCE(party->start_ns)) {
		/* All came in time, so only one that has been stopped since can be late. */
		ll_wait_terms(member, false, atomic_read(&party->paused) ? deadline_ns : 0);
		err = why_ended(run) ?: ll_must_stop(member);
		if (err && !READ_ONCE(party->start_ns))
			return err;
		yield();
		ll_breathe(member);
	}
	return 0;
}

static bool is_fresh(const void *what)
{
	const struct ll_party *party = what;

	return !READ_ONCE(party->spoiled) || READ_ONCE(party->ended);
}

/* Returns 0 if the caller may run the kind's code, until ll_party_step_out(). */
int ll_party_step_in(struct ll_run *run)
{
	struct ll_member *member = run->member;
	struct ll_party *party = run->party;
	bool in;
	int err;

	do {
		ll_sleep_until(member, is_fresh, party);
		spin_lock(&member->object->lock);
		err = why_ended(run) ?: member->reason;
		in = !err && !party->spoiled;
		if (in) {
			party->running++;
			WRITE_ONCE(member->activity, LL_RUNNING);
		}
		spin_unlock(&member->object->lock);
	} while (!in && !err);
	return err;
}

/* No thread is in the kind's code, and none will enter it until we say so. */
static void make_afresh(struct ll_object *object, struct ll_party *party)
{
	const struct ll_kind *kind = object->kind;
	struct ll_member *member;

	memset(object->state, 0, ll_state_size(kind, &object->config));
	if (kind->init)
		kind->init(object->state, &object->config);
	ll_for_each_member(member, object) {
		memset(member->node, 0, kind->node_size);
		member->thread.queue = NULL;
		member->thread.next = NULL;
		member->thread.prev = NULL;
		WRITE_ONCE(member->parking, LL_UNPARKED);
	}

	spin_lock(&object->lock);
	WRITE_ONCE(party->spoiled, false);
	spin_unlock(&object->lock);
}

/*
 * A waiter that cannot leave has left its request in the lock, where the others
 * will get stuck behind it. Call them all out; the last makes the lock afresh.
 */
void ll_party_step_out(struct ll_run *run)
{
	struct ll_member *member = run->member;
	struct ll_object *object = member->object;
	struct ll_party *party = run->party;
	bool spoils, last;

	spin_lock(&object->lock);
	WRITE_ONCE(member->activity, LL_CALLING);
	WRITE_ONCE(member->dismissed, 0);
	spoils = cannot_leave(object) && member->reason && !party->spoiled;
	if (spoils) {
		WRITE_ONCE(party->spoiled, true);
		ll_dismiss_runners(object, LL_START_AFRESH);
	}
	last = !--party->running && party->spoiled;
	spin_unlock(&object->lock);

	if (last)
		make_afresh(object, party);
	if (spoils || last)
		ll_nudge_all(object);
}

/* True if the others cannot go on without a thread that leaves for the reason @why. */
static bool end_party(struct ll_run *run, int why)
{
	struct ll_object *object = run->member->object;
	struct ll_party *party = run->party;

	if (party->ended || (run->awake && !(why && is_indivisible(run))))
		return false;
	/* The end of the time and a deadlock are everybody's. */
	if (!run->started || (why != -ETIMEDOUT && why != -EDEADLK))
		why = -ECANCELED;
	WRITE_ONCE(party->ended, why);
	if (object->gathering == party)
		object->gathering = NULL;
	if (is_indivisible(run))
		ll_dismiss_runners(object, why);
	return true;
}

static void end_workload(struct ll_run *run, struct ll_member *by)
{
	if (!by || !run->workload->end || !run->party->start_ns || READ_ONCE(by->object->error))
		return;
	run->runner.me = &by->thread;
	run->runner.meter = &by->meter;
	ll_wait_terms(by, true, 0);
	run->workload->end(&run->runner);
	ll_check_guard(by);
}

/* With no runner left the counter keeps still, and can be held to account. */
static void settle_updates(struct ll_object *object)
{
	u64 counted = READ_ONCE(object->arena.counter);

	if (object->updates > counted)
		ll_add(object->lost_updates, object->updates - counted);
	object->updates = 0;
	WRITE_ONCE(object->arena.counter, 0);
}

/**
 * ll_party_leave - take a thread out of its run for good
 * @run: the thread's part, which has stepped out
 * @by: a member of the caller's, which need not be that thread; or NULL
 * @why: 0 if it has made all its passes, or else a negative errno
 */
void ll_party_leave(struct ll_run *run, struct ll_member *by, int why)
{
	struct ll_object *object = run->member->object;
	u64 updates = run->runner.updates;
	bool ends, last;

	if (run->interrupt)
		updates += ll_interrupt_destroy(run->interrupt);

	spin_lock(&object->lock);
	ends = end_party(run, why);
	last = !--run->party->present;
	spin_unlock(&object->lock);
	if (last) {
		end_workload(run, by);
		kvfree(run->party);
	} else if (ends) {
		ll_nudge_all(object);
	}

	/* Only now may a run that wants the object to itself begin. */
	spin_lock(&object->lock);
	object->updates += updates;
	if (!--object->runners)
		settle_updates(object);
	spin_unlock(&object->lock);
	ll_pending_notify(object);
}
