// SPDX-License-Identifier: GPL-2.0
/*
 * The bounded buffer with messages, and no shared memory. A fixed number of
 * envelopes goes round: full ones to the consumer, and empty ones back.
 */
#include "stage.h"

#define ENVELOPES	4
#define ITEMS		50

static int to_producer, to_consumer;

static void produce(int unused)
{
	int envelope;

	for (int item = 0; item < ITEMS; item++) {
		must(locklab_receive(to_producer, &envelope, sizeof(envelope)));
		envelope = item;
		must(locklab_send(to_consumer, &envelope, sizeof(envelope)));
	}
}

static void consume(int unused)
{
	int envelope = 0;

	for (int i = 0; i < ENVELOPES; i++)
		must(locklab_send(to_producer, &envelope, sizeof(envelope)));
	for (int item = 0; item < ITEMS; item++) {
		must(locklab_receive(to_consumer, &envelope, sizeof(envelope)));
		if (envelope != item)
			wrong("item %d came in place of item %d.", envelope, item);
		must(locklab_send(to_producer, &envelope, sizeof(envelope)));
	}
}

int main(void)
{
	const struct locklab_create size = { .capacity = ENVELOPES, .message_size = sizeof(int) };

	to_producer = on_stage(locklab_create_with("mailbox", "to-producer", &size));
	to_consumer = on_stage(locklab_create_with("mailbox", "to-consumer", &size));
	start("producer", produce, 0);
	start("consumer", consume, 0);

	if (anyone_stuck())
		wrong("deadlock.");
	printf("%d items went round in %d envelopes, in order\n", ITEMS, ENVELOPES);
	return 0;
}
