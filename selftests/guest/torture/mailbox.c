// SPDX-License-Identifier: GPL-2.0
/* Each message arrives once, whole, and in its sender's order. */
#include <stdlib.h>

#include "torture.h"

struct message {
	uint32_t sender, number, checksum;
};

struct books {
	unsigned int capacity;
	atomic_int sent, received;
	uint32_t numbered[MAX_WORKERS];
	uint32_t last_seen[MAX_WORKERS][MAX_WORKERS];	/* by receiver, then sender */
};

#define books	((struct books *)this_round->books)

static uint32_t checksum(const struct message *message)
{
	return (message->number * MAX_WORKERS + message->sender) * 2654435761U;
}

static void choose_capacity(struct locklab_create *request)
{
	books->capacity = 1 + below(3);
	request->capacity = books->capacity;
	request->message_size = sizeof(struct message);
}

static void send_one(struct worker *me)
{
	struct message message = { .sender = me->index, .number = ++books->numbered[me->index] };
	struct op op = on_random_terms(me, SEND(this_round->handle, &message, sizeof(message)));
	int result;

	message.checksum = checksum(&message);
	me->wish = books->capacity;
	result = attempt(&op);
	if (gave_up(result))
		return;
	must(result);
	books->sent++;
}

static void receive_one(struct worker *me)
{
	struct message message = {};
	struct op op = on_random_terms(me, RECEIVE(this_round->handle, &message, sizeof(message)));
	int result;

	me->wish = 0;
	result = attempt(&op);
	if (gave_up(result))
		return;
	if (must(result) != sizeof(message) || message.checksum != checksum(&message))
		fail("a message was garbled");
	if (message.number <= books->last_seen[me->index][message.sender])
		fail("a message came twice, or out of order");
	books->last_seen[me->index][message.sender] = message.number;
	books->received++;
}

static void mailbox_step(struct worker *me)
{
	if (one_in(2))
		send_one(me);
	else
		receive_one(me);
	linger(me);
}

/* A worker's wish is the number of messages at which it has to wait. */
static bool is_full_or_empty(const struct worker *worker)
{
	return value_of(this_round->handle) == worker->wish;
}

/* Each of the dead may have sent or received one without saying so. */
static void count_messages(void)
{
	int left = value_of(this_round->handle);

	if (abs(books->sent - books->received - left) > this_round->deaths)
		fail("%d sent, %d received and %d left", books->sent, books->received, left);
}

EXERCISE(mailbox, .suits = is_mailbox, .prepare = choose_capacity, .step = mailbox_step,
	 .may_wait = is_full_or_empty, .audit = count_messages);
