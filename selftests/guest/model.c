// SPDX-License-Identifier: GPL-2.0
/*
 * Random calls by three threads, checked against docs/abi.md written as a small
 * model. No call waits, so each has exactly one right answer. There is one
 * object at a time, and so no cycle of owners either.
 *
 * usage: model [--steps N] [--seed S] [HARNESS_OPTION]...
 */
#include "support/harness.h"
#include "support/random.h"

#define THREADS		3
#define MOST		3	/* permits, or messages */

static uint64_t steps;

enum hold { NOTHING, READING, WRITING };

struct model {
	const struct locklab_kind *kind;
	int handle;
	enum hold holds[THREADS];
	bool owner_died;
	uint64_t value;			/* permits, events, or messages waiting */
	uint64_t sent;			/* message n has the size n % 5, and holds n */
	uint8_t message[4];
};

/* A call, and what the model says of it. */
struct step {
	struct op op;
	int result;
};

/* @op as a try, or with a deadline in the past. If not @free, it is refused. */
static struct step at_once(const struct model *model, struct op op, bool free, int result)
{
	if (one_in(2))
		return (struct step){ try(op), free ? result : refusal(model->kind) };
	return (struct step){ overdue(op), free ? result : -ETIMEDOUT };
}

static struct step step_lock(struct model *model, unsigned int me)
{
	enum hold want = is_rwlock(model->kind) && one_in(2) ? READING : WRITING;
	struct op op = want == READING ? READ_LOCK(model->handle) : LOCK(model->handle);
	int result = model->holds[me] ? 0 : -EPERM;
	bool free = true;

	if (!one_in(4) == !!model->holds[me]) {
		model->holds[me] = NOTHING;
		return (struct step){ UNLOCK(model->handle), result };
	}
	if (model->holds[me])
		return (struct step){ op, -EDEADLK };

	for (int i = 0; i < THREADS; i++)
		free &= !model->holds[i] || (model->holds[i] == READING && want == READING);
	result = model->owner_died ? -EOWNERDEAD : 0;
	if (free) {
		model->holds[me] = want;
		/* Only a writer can repair the data. */
		model->owner_died &= want == READING;
	}
	return at_once(model, op, free, result);
}

static struct step step_semaphore(struct model *model, unsigned int me)
{
	unsigned int count = 1 + below(MOST);
	struct op post = POST(model->handle, .count = count);
	bool free = model->value;

	if (!one_in(3)) {
		model->value -= free;
		return at_once(model, WAIT(model->handle), free, 0);
	}
	if (is_counting(model->kind) && model->value + count > MOST)
		return (struct step){ post, -EOVERFLOW };
	model->value = is_counting(model->kind) ? model->value + count : 1;
	return (struct step){ post, count };
}

static struct step step_event_counter(struct model *model, unsigned int me)
{
	uint64_t awaited = below(2 * model->value + 2);

	if (one_in(2))
		return at_once(model, AWAIT(model->handle, .value = awaited),
			       awaited <= model->value, 0);
	model->value++;
	return (struct step){ ADVANCE(model->handle), 0 };
}

static struct step step_mailbox(struct model *model, unsigned int me)
{
	bool sending = one_in(2), free = sending ? model->value < MOST : model->value;
	uint64_t number = sending ? model->sent : model->sent - model->value;

	if (!sending) {
		model->value -= free;
		return at_once(model, RECEIVE(model->handle, model->message, 4), free, number % 5);
	}
	model->value += free;
	model->sent += free;
	memset(model->message, number, sizeof(model->message));
	return at_once(model, SEND(model->handle, model->message, number % 5), free, 0);
}

static struct step (*const rules[])(struct model *model, unsigned int me) = {
	[LOCKLAB_FAMILY_LOCK] = step_lock,
	[LOCKLAB_FAMILY_RWLOCK] = step_lock,
	[LOCKLAB_FAMILY_MONITOR] = step_lock,
	[LOCKLAB_FAMILY_SEMAPHORE] = step_semaphore,
	[LOCKLAB_FAMILY_EVENT_COUNTER] = step_event_counter,
	[LOCKLAB_FAMILY_MAILBOX] = step_mailbox,
};

static bool is_modelled(const struct locklab_kind *kind)
{
	return is_sound(kind) && kind->family < ARRAY_SIZE(rules) && rules[kind->family];
}

static int create_modelled(const struct locklab_kind *kind)
{
	if (is_mailbox(kind))
		return create(kind->name, .capacity = MOST, .message_size = 4);
	return create(kind->name, .max_value = is_counting(kind) ? MOST : 0);
}

TEST_KINDS(is_modelled, behaves_as_the_model)
{
	struct model model = { .kind = kind, .handle = create_modelled(kind) };
	unsigned int threads = threads_for(kind, THREADS);
	struct actor *actors[THREADS];
	uint64_t refused = 0, late = 0;

	use_stream(kind->name, 0);
	for (int i = 0; i < threads; i++)
		actors[i] = new_thread();

	for (uint64_t i = 0; i < steps; i++) {
		unsigned int me = below(threads);
		struct step step;

		if (one_in(25)) {
			exit_thread(actors[me]);
			actors[me] = new_thread();
			model.owner_died |= model.holds[me] == WRITING;
			model.holds[me] = NOTHING;
		}
		step = rules[kind->family](&model, me);
		ASSERT_EQ(step.result, perform(actors[me], step.op))
			TH_LOG("step %ju: thread %u, ioctl %#x, flags %#x", (uintmax_t)i, me,
			       _IOC_NR(step.op.request), step.op.wait.flags);
		refused += step.result == refusal(kind);
		late += step.result == -ETIMEDOUT;

		if (!is_owned(kind))
			ASSERT_EQ(model.value, value_of(model.handle));
		if (step.op.request == LOCKLAB_IOC_RECEIVE && step.result > 0) {
			ASSERT_EQ((uint8_t)(model.sent - model.value - 1),
				  model.message[step.result - 1]);
		}
	}
	EXPECT_EQ(refused, stats(model.handle).failed_tries);
	EXPECT_EQ(late, stats(model.handle).timeouts);
}

int main(int argc, char **argv)
{
	choose_seed(&argc, argv);
	steps = take_long_option(&argc, argv, "--steps", 100);
	return test_harness_run(argc, argv);
}
