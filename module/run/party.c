// SPDX-License-Identifier: GPL-2.0
/*
 * How the threads of a run come together, start at once, and settle up.
 *
 * Without a common start the early threads would run uncontended, and the run
 * would measure how fast threads are created.
 */
#include <linux/slab.h>

#include "measure/declaration.h"
#include "object/pending.h"
#include "object/watchdog.h"
#include "steps/park.h"
#include "interrupt.h"
#include "party.h"

/* Its threads have roles, or the bound on a peer's wait depends on their number. */
static bool runs_alone(const struct ll_run *run)
{
	const struct ll_object *object = run->member->object;

	return run->workload->scratch_size ||
	       (object->kind->flags & LOCKLAB_KIND_PEER && object->config.context);
}

static int found_party(struct ll_run *run, u32 irq_rate_hz)
{
	struct ll_object *object = run->member->object;
	unsigned int threads = run->runner.threads;
	size_t scratch = run->workload->scratch_size ? run->workload->scratch_size(threads) : 0;
	struct ll_party *party;

	if (object->runners && runs_alone(run))
		return -EALREADY;
	if (object->runners + threads > LL_MAX_RUN_THREADS)
		return -EUSERS;

	party = kvzalloc(sizeof(*party) + scratch, GFP_KERNEL_ACCOUNT);
	if (!party)
		return -ENOMEM;
	party->threads = threads;
	party->irq_rate_hz = irq_rate_hz;

	if (irq_rate_hz) {
		struct ll_interrupt *interrupt = ll_interrupt_contender(run, irq_rate_hz);

		if (IS_ERR(interrupt)) {
			kvfree(party);
			return PTR_ERR(interrupt);
		}
		run->interrupt = interrupt;
	}
	object->gathering = party;
	return 0;
}

static int join(struct ll_run *run, u32 irq_rate_hz)
{
	struct ll_object *object = run->member->object;
	struct ll_party *party;
	int err;

	err = object->gathering ? 0 : found_party(run, irq_rate_hz);
	if (err)
		return err;
	party = object->gathering;
	if (party->threads != run->runner.threads || party->irq_rate_hz != irq_rate_hz)
		return -EALREADY;

	run->party = party;
	run->runner.scratch = party->scratch;
	run->runner.index = party->arrived;
	party->present++;
	object->runners++;
	WRITE_ONCE(party->arrived, party->arrived + 1);
	if (party->arrived == party->threads) {
		object->gathering = NULL;
		ll_watchdog_watch_run(object);
		ll_nudge_all(object);
	}
	return 0;
}

/* Join the party that is gathering, or found one. ll_party_leave() must follow. */
int ll_party_join(struct ll_run *run, u32 irq_rate_hz)
{
	struct ll_object *object = run->member->object;
	int err;

	mutex_lock(&object->mutex);
	err = join(run, irq_rate_hz);
	mutex_unlock(&object->mutex);
	return err;
}

static bool has_gathered(const void *what)
{
	const struct ll_party *party = what;

	return READ_ONCE(party->arrived) == party->threads || READ_ONCE(party->canceled);
}

/* Sleep until all have arrived. If we stop waiting before that, so do they. */
static int gather(struct ll_run *run, u64 deadline_ns)
{
	struct ll_member *member = run->member;
	struct ll_object *object = member->object;
	struct ll_party *party = run->party;
	int err = 0;

	ll_wait_terms(member, false, deadline_ns);
	ll_sleep_until(member, has_gathered, party);

	mutex_lock(&object->mutex);
	if (party->arrived < party->threads)
		err = READ_ONCE(object->error) ?: member->reason ?: -ECANCELED;
	if (err && !party->canceled) {
		WRITE_ONCE(party->canceled, true);
		object->gathering = NULL;
		ll_nudge_all(object);
	}
	mutex_unlock(&object->mutex);

	ll_wait_terms(member, false, 0);
	return err;
}

/* Returns 0 once party->start_ns is set, or a negative errno. */
int ll_party_start(struct ll_run *run, u64 deadline_ns)
{
	struct ll_party *party = run->party;
	int err = gather(run, deadline_ns);

	if (err)
		return err;

	/* Waking takes longer than a short run, so wait once more, awake. */
	if (atomic_inc_return(&party->awake) == party->threads)
		WRITE_ONCE(party->start_ns, ktime_get_ns());
	while (!READ_ONCE(party->start_ns)) {
		err = ll_must_stop(run->member);
		if (err)
			return err;
		yield();
		ll_breathe(run->member);
	}
	return 0;
}

/* With no runner left the counter keeps still, and can be held to account. */
static void settle_updates(struct ll_object *object)
{
	u64 counted = READ_ONCE(object->arena.counter);

	if (object->updates > counted)
		object->lost_updates += object->updates - counted;
	object->updates = 0;
	WRITE_ONCE(object->arena.counter, 0);
}

void ll_party_leave(struct ll_run *run)
{
	struct ll_member *member = run->member;
	struct ll_object *object = member->object;
	struct ll_party *party = run->party;

	mutex_lock(&object->mutex);
	object->updates += run->runner.updates;
	if (run->interrupt)
		object->updates += ll_interrupt_destroy(run->interrupt);

	if (!--party->present) {
		if (run->workload->end && party->start_ns && !READ_ONCE(object->error)) {
			ll_wait_terms(member, true, 0);
			run->workload->end(&run->runner);
			ll_check_guard(member);
		}
		kvfree(party);
	}
	if (!--object->runners)
		settle_updates(object);

	/* The watchdog dismisses under this mutex, so it cannot do so later. */
	WRITE_ONCE(member->activity, LL_CALLING);
	WRITE_ONCE(member->dismissed, 0);
	mutex_unlock(&object->mutex);
	ll_pending_notify(object);
}
