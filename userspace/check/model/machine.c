// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdlib.h>

#include "front/message.h"
#include "hooks.h"
#include "scenarios/scenario.h"

/* Keeps a loop of unseen requests from making one endless step. */
#define MAX_PARTS	16

struct machine machine;

/* The step in progress. */
static struct {
	struct state *state;
	struct thread *thread;
	unsigned int t;
	enum choice choice;	/* becomes GO once it has been used */
	struct outcome *outcome;
} now;

size_t state_size(void)
{
	return offsetof(struct state, threads) + machine.threads * sizeof(struct thread);
}

void violation(enum property property, const char *fmt, ...)
{
	va_list arguments;

	now.outcome->broken |= BIT(property);
	if (!machine.watcher || machine.sentences[property])
		return;
	va_start(arguments, fmt);
	if (vasprintf(&machine.sentences[property], fmt, arguments) < 0)
		die("out of memory");
	va_end(arguments);
}

void overtakes(unsigned int waiters)
{
	now.outcome->overtaken |= waiters;
}

static void show(int how, const struct op *op, u64 found, u64 left, enum sleep sleep)
{
	if (machine.watcher)
		machine.watcher(&(struct record) { how, *op, found, left, sleep });
}

static void write_memory(u32 offset, u32 size, u64 value)
{
	now.state->image = image_store(now.state->image, offset, size, value);
}

static u64 read_memory(const struct op *op)
{
	return image_load(buffer_view(now.thread->buffer, now.state->image), op->offset, op->size);
}

static void flush(struct buffer *buffer, unsigned int index)
{
	struct store store = buffer_remove(buffer, index);
	struct op op = { .action = OP_STORE, .thread = now.t, .offset = store.offset,
			 .size = store.size };

	write_memory(store.offset, store.size, store.value);
	now.thread->buffer = buffer_id(buffer);
	show(FLUSHED, &op, index, store.value, AWAKE);
}

/* Flushes what must reach memory before @store does, and no more. */
static void flush_for(struct buffer *buffer, unsigned int older, struct store store)
{
	while (older) {
		unsigned int count = buffer->count, index = --older;

		if (!buffer_holds_back(buffer, index, &store))
			continue;
		flush_for(buffer, index, buffer->stores[index]);
		older = index - (count - buffer->count);
		flush(buffer, older);
	}
}

static void drain_for(struct store store)
{
	struct buffer buffer;

	if (!now.thread->buffer)
		return;
	buffer_get(now.thread->buffer, &buffer);
	if (store.release)
		while (buffer.count)
			flush(&buffer, 0);
	flush_for(&buffer, buffer.count, store);
}

static void drain(void)
{
	drain_for((struct store) { .release = true });
}

static void store(const struct op *op, u32 offset, u32 size, u64 value, bool release)
{
	struct buffer buffer;

	if (memory_model == LL_SC) {
		write_memory(offset, size, value);
		show(DID, op, 0, value, AWAKE);
		return;
	}
	buffer_get(now.thread->buffer, &buffer);
	if (buffer.count == BUFFER_SIZE)
		flush(&buffer, 0);
	buffer.stores[buffer.count++] = (struct store) { value, offset, size,
							 release && memory_model == LL_PSO, false };
	now.thread->buffer = buffer_id(&buffer);
	show(BUFFERED, op, 0, value, AWAKE);
}

static void fence_stores(void)
{
	struct buffer buffer;

	buffer_get(now.thread->buffer, &buffer);
	if (buffer.count)
		buffer.stores[buffer.count - 1].fence_after = true;
	now.thread->buffer = buffer_id(&buffer);
}

static u64 update(const struct op *op)
{
	/* A cmpxchg that fails orders nothing. */
	bool fails = op->detail == LL_COMPARE && read_memory(op) != op->expected;
	u64 old, value;

	drain_for((struct store) { .offset = op->offset, .size = op->size,
				   .release = op->order >= LL_RELEASE && !fails });
	old = read_memory(op);
	value = updated(op, old);
	write_memory(op->offset, op->size, value);
	show(DID, op, old, value, AWAKE);
	return old;
}

static void observe(enum event event, u64 value)
{
	machine.scenario->observe(now.state, now.t, event, value);
}

/* Every wait step: false if it says to give up. */
static bool is_patient(void)
{
	now.outcome->waited = true;
	if (now.choice == GIVE_UP && (!machine.scenario->may_give_up ||
				      machine.scenario->may_give_up(now.state, now.t))) {
		now.choice = GO;
		now.thread->told_to_quit = true;
		observe(EVENT_TOLD_TO_QUIT, 0);
	}
	if (!now.thread->told_to_quit)
		observe(EVENT_WAIT_STEP, 0);
	return !now.thread->told_to_quit;
}

static bool sleeps_on(unsigned int t, u32 word)
{
	const struct op *op = local_op(now.state->threads[t].local);

	return is_asleep(now.state, t) && op->action == OP_FUTEX_WAIT && op->offset == word;
}

static void leave_futex(struct thread *sleeper, u32 word)
{
	for_each_thread(t)
		if (sleeps_on(t, word) && now.state->threads[t].place > sleeper->place)
			now.state->threads[t].place--;
	sleeper->place = 0;
}

/* Returns the answer, unless the thread is asleep afterwards. */
static bool park(const struct op *op)
{
	bool futex = op->action == OP_FUTEX_WAIT, answer = true;
	enum sleep before = now.thread->sleep;

	drain();
	now.thread->sleep = AWAKE;
	if (before == WOKEN || (futex && before != ASLEEP && read_memory(op) != op->expected)) {
		now.outcome->waited = true;
		if (!now.thread->told_to_quit)
			observe(EVENT_WAIT_STEP, 0);
	} else if (is_patient()) {
		for_each_thread(t)
			now.thread->place += futex && sleeps_on(t, op->offset);
		now.thread->sleep = ASLEEP;
	} else {
		answer = false;
		if (futex && before == ASLEEP)
			leave_futex(now.thread, op->offset);
	}
	show(DID, op, answer, now.thread->sleep == ASLEEP, before);
	return answer;
}

static void unpark(const struct op *op)
{
	struct thread *other = &now.state->threads[op->value];
	enum sleep before = other->sleep;

	drain();
	if (before == ASLEEP && local_op(other->local)->action == OP_FUTEX_WAIT)
		before = AWAKE;
	if (before != AWAKE)
		other->sleep = WOKEN;
	show(DID, op, 0, 0, before);
}

static void wake_futex(const struct op *op)
{
	unsigned int woken = 0;

	drain();
	for_each_thread(t)
		if (sleeps_on(t, op->offset) && now.state->threads[t].place < op->value)
			woken |= BIT(t);
	for_each_thread(t) {
		if (!(woken & BIT(t)))
			continue;
		now.state->threads[t].sleep = WOKEN;
		leave_futex(&now.state->threads[t], op->offset);
	}
	show(DID, op, woken, 0, AWAKE);
}

static bool may_spin(void)
{
	if (now.choice == NO_BUDGET && now.thread->spins < SPIN_BUDGET) {
		now.choice = GO;
		now.thread->spins = SPIN_BUDGET;
	}
	observe(EVENT_WAIT_STEP, 0);
	if (now.thread->spins == SPIN_BUDGET)
		return false;
	now.thread->spins++;
	return true;
}

static void note_event(const struct op *op)
{
	show(DID, op, 0, 0, AWAKE);
	observe(op->detail, op->value);
	if (op->detail == EVENT_GAVE_UP && !now.thread->told_to_quit)
		violation(SAFETY, "T%u's call returns false, though no wait step told it to give up.",
			  now.t);
	now.thread->told_to_quit = false;
	now.thread->spins = 0;
}

/* The requests that only yield an answer and a plain record. */
static u64 answer_simply(const struct op *op)
{
	switch (op->action) {
	case OP_WAIT:
	case OP_YIELD:
		return is_patient();
	case OP_RELAX:
		now.outcome->waited = !only_holder_can_move(now.state, now.t);
		break;
	case OP_MAY_SPIN:
		return may_spin();
	case OP_FENCE:
		drain();
		break;
	case OP_STORE_FENCE:
		fence_stores();
		break;
	case OP_SETPARK:
		now.thread->sleep = ANNOUNCED;
		break;
	case OP_GUARD:
		drain_for((struct store) { .offset = GUARD_OFFSET, .size = sizeof(u32) });
		write_memory(GUARD_OFFSET, sizeof(u32), now.t + 1);
		break;
	}
	return 0;
}

static u64 answer(const struct op *op)
{
	u64 value = 0;

	switch (op->action) {
	case OP_PLAIN_READ:
	case OP_LOAD:
		if (op->size <= sizeof(u64))
			value = read_memory(op);
		show(buffer_covers(now.thread->buffer, op->offset, op->size) ? FORWARDED : DID, op,
		     value, value, AWAKE);
		return op->action == OP_LOAD ? value : 0;
	case OP_PLAIN_WRITE:
		drain();
		break;
	case OP_STORE:
		store(op, op->offset, op->size, op->value, op->order == LL_RELEASE);
		break;
	case OP_UNGUARD:
		store(op, GUARD_OFFSET, sizeof(u32), 0, true);
		break;
	case OP_CRITICAL:
		if (op->value)
			store(op, DATA_OFFSET, sizeof(u32), 0, false);
		else
			show(DID, op, 0, 0, AWAKE);
		observe(EVENT_LEAVE, 0);
		break;
	case OP_UPDATE:
		return update(op);
	case OP_PARK:
	case OP_FUTEX_WAIT:
		return park(op);
	case OP_UNPARK:
		unpark(op);
		break;
	case OP_FUTEX_WAKE:
		wake_futex(op);
		break;
	case OP_EVENT:
		note_event(op);
		break;
	default:
		value = answer_simply(op);
		show(DID, op, value, 0, AWAKE);
	}
	return value;
}

static void resume(const struct op *op, u64 value)
{
	u32 before = op->guarded ? buffer_view(now.thread->buffer, now.state->image) :
				   now.state->image;
	u32 after = before;

	now.thread->local = local_next(now.thread->local, value, &after);
	now.state->image = image_patch(now.state->image, before, after);

	/* Only now is it known what a plain write wrote. */
	if (op->action == OP_PLAIN_WRITE && machine.watcher)
		show(DID, op, op->size <= sizeof(u64) ? image_load(before, op->offset, op->size) : 0,
		     op->size <= sizeof(u64) ? read_memory(op) : 0, AWAKE);
}

/* Can no other thread tell when this happens? One wait a step is enough. */
static bool is_unseen(enum action action, bool has_waited)
{
	return is_spin(action) ? !has_waited : action == OP_EVENT || action == OP_STORE_FENCE;
}

static void begin(unsigned int index)
{
	const struct call *call = &machine.scenario->calls[index];
	const struct op op = { .action = OP_IDLE, .thread = now.t, .text = call->name };
	u32 argument;

	now.outcome->began = true;
	now.thread->call = index;
	now.thread->told_to_quit = call->tries;
	argument = machine.scenario->begin(now.state, now.t, index);
	show(CALLED, &op, argument, 0, AWAKE);
	resume(&op, (u64)argument << 32 | index);
}

/* Preemption goes off unseen, so it counts as off only between two steps that need it. */
static bool is_pinned(const struct op *last)
{
	const struct op *next = local_op(now.thread->local);

	if (is_idle(now.state, now.t) || now.thread->sleep == ASLEEP)
		return false;
	return subject.kind->context != LOCKLAB_CONTEXT_PLAIN ||
	       (last->unpreemptible && next->unpreemptible) ||
	       (last->guarded && next->action != OP_GUARD);
}

static bool run_thread(struct move move)
{
	bool has_waited = false;
	struct op op = {};

	if (lacks_cpu(now.state, now.t))
		return false;
	if (is_idle(now.state, now.t)) {
		if (!can_start(now.state, now.t, move.call))
			return false;
		begin(move.call);
	} else if (move.call || (now.thread->sleep == ASLEEP && move.choice != GIVE_UP)) {
		return false;
	}
	if (waits_for_guard(now.state, now.t))
		return false;

	for (int part = 0; !is_idle(now.state, now.t); part++) {
		const struct op *next = local_op(now.thread->local);
		u64 value;

		if (next->action == OP_FAULT) {
			now.outcome->fault = next;
			show(DID, next, 0, 0, AWAKE);
			break;
		}
		if (part && (!is_unseen(next->action, has_waited) || part >= MAX_PARTS))
			break;
		op = *next;
		has_waited |= is_wait(op.action);
		value = answer(&op);
		if (now.thread->sleep == ASLEEP)
			break;
		resume(&op, value);
	}
	if (is_idle(now.state, now.t))
		now.thread->call = 0;
	now.thread->pinned = machine.cpus && is_pinned(&op);
	return now.choice == GO;
}

static bool run_buffer(unsigned int index)
{
	struct buffer buffer;

	buffer_get(now.thread->buffer, &buffer);
	if (!buffer_may_flush(&buffer, index))
		return false;
	flush(&buffer, index);
	return true;
}

static bool try_step(struct state *state, struct move move, struct outcome *outcome)
{
	struct state next = *state;
	bool possible;

	*outcome = (struct outcome) {};
	if (move.thread >= machine.threads)
		return false;
	now.state = &next;
	now.t = move.thread;
	now.thread = &next.threads[move.thread];
	now.choice = move.choice;
	now.outcome = outcome;
	if (move.choice == GIVE_UP && now.thread->told_to_quit)
		possible = false;
	else
		possible = move.choice >= FLUSH ? run_buffer(move.choice - FLUSH) : run_thread(move);

	if (possible && machine.scenario->settle)
		machine.scenario->settle(&next);
	if (possible)
		*state = next;
	memset(&now, 0, sizeof(now));
	return possible;
}

bool machine_step(struct state *state, struct move move, struct outcome *outcome)
{
	void (*watcher)(const struct record *record) = machine.watcher;
	struct state rehearsal;
	bool possible;

	if (watcher) {
		rehearsal = *state;
		machine.watcher = NULL;
		possible = try_step(&rehearsal, move, outcome);
		machine.watcher = watcher;
		if (!possible)
			return false;
	}
	return try_step(state, move, outcome);
}
