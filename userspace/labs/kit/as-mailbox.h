/* SPDX-License-Identifier: GPL-2.0 */
/* Shows put() and get() to the checker as a mailbox, which it knows how to judge. */
#ifndef LAB_AS_MAILBOX_H
#define LAB_AS_MAILBOX_H

struct ll_state {
};

/* A message is one or two copies of one byte. */
static bool lab_send(struct ll_state *state, struct ll_thread *me, const void *data, u32 size)
{
	put(10 * *(const u8 *)data + size, me);
	return true;
}

static bool lab_receive(struct ll_state *state, struct ll_thread *me, void *data, u32 *size)
{
	u8 *bytes = data;
	int item = get(me);

	bytes[0] = item / 10;
	bytes[1] = item / 10;
	*size = item % 10;
	return true;
}

/* Every mailbox must have this operation, but the checker never calls it. */
static s64 lab_value(struct ll_state *state, struct ll_thread *me)
{
	return -1;
}

LL_KIND(.name		= "my-buffer",
	.summary	= "A bounded buffer",
	.family		= LOCKLAB_FAMILY_MAILBOX,
	.send		= lab_send,
	.receive	= lab_receive,
	.value		= lab_value);

#endif /* LAB_AS_MAILBOX_H */
