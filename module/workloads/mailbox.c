// SPDX-License-Identifier: GPL-2.0
/*
 * Mailboxes: each message arrives once, and in its sender's order.
 *
 * The first thread receives, as many in a pass as there are senders. The others
 * send numbered messages. A thread on its own does both.
 */
#include "workload.h"

struct ll_message {
	u32 sender;
	u32 number;
};

/* One for each thread. */
struct ll_account {
	u32 sent;
	u32 received;
};

static bool send_one(struct ll_runner *runner)
{
	struct ll_account *account = (struct ll_account *)runner->scratch + runner->index;
	struct ll_message message = { runner->index, account->sent };

	if (!runner->kind->send(runner->state, runner->me, &message, sizeof(message)))
		return false;
	account->sent++;
	return true;
}

static bool receive_one(struct ll_runner *runner)
{
	struct ll_message room[LL_MAX_MESSAGE_SIZE / sizeof(struct ll_message)];
	struct ll_account *accounts = runner->scratch;
	u32 size = 0;

	if (!runner->kind->receive(runner->state, runner->me, room, &size))
		return false;
	if (size != sizeof(*room) || room->sender >= runner->threads ||
	    room->number != accounts[room->sender].received++)
		ll_meter_violation(runner->meter);
	return true;
}

static bool mailbox_pass(struct ll_runner *runner)
{
	bool alone = runner->threads == 1;
	unsigned int sends = runner->index || alone;
	unsigned int receives = runner->index ? 0 : runner->threads - !alone;

	ll_hold(runner);
	for (; runner->stage < sends + receives; runner->stage++)
		if (!(runner->stage < sends ? send_one(runner) : receive_one(runner)))
			return false;
	runner->stage = 0;
	ll_meter_acquired(runner->meter);
	return true;
}

/* A timed run stops with messages on their way. */
static void mailbox_end(struct ll_runner *runner)
{
	const struct ll_account *accounts = runner->scratch;
	s64 left = runner->kind->value(runner->state, runner->me);
	unsigned int i;

	while (left > 0 && receive_one(runner))
		left--;
	for (i = 0; i < runner->threads; i++)
		if (accounts[i].sent != accounts[i].received)
			ll_meter_violation(runner->meter);
}

static size_t mailbox_scratch_size(unsigned int threads)
{
	return threads * sizeof(struct ll_account);
}

static const char *mailbox_objection(const struct ll_config *config, unsigned int threads)
{
	if (config->message_size < sizeof(struct ll_message))
		return "a mailbox's run needs a message size of at least 8 bytes";
	return NULL;
}

const struct ll_workload ll_mailbox_workload = {
	.pass		= mailbox_pass,
	.scratch_size	= mailbox_scratch_size,
	.objection	= mailbox_objection,
	.end		= mailbox_end,
};
