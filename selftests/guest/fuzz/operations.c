// SPDX-License-Identifier: GPL-2.0
/* Moves that use an object, for every family. */
#include "fuzz.h"

#define OWNED		(FAMILY(LOCK) | FAMILY(RWLOCK) | FAMILY(MONITOR))

/* The lock that this thread took last, and may still hold. */
static __thread int held;

static struct op with_deadline(struct op op)
{
	return one_in(4) ? op : within(below(200 * USEC), op);
}

static int submit_wait(struct op op)
{
	return submit(one_in(3) ? try(op) : with_deadline(op));
}

MOVE(lock, 20)
{
	bool read = one_in(5);
	int lock = some_handle(read ? FAMILY(RWLOCK) : one_in(2) ? FAMILY(LOCK) : OWNED);
	int result = submit_wait(read ? READ_LOCK(lock) : LOCK(lock));

	if (!result || result == -EOWNERDEAD || result == -EDEADLK)
		held = lock;
	return result;
}

MOVE(unlock, 20)
{
	return submit(UNLOCK(one_in(2) ? held : some_handle(OWNED)));
}

MOVE(wait, 8)
{
	return submit_wait(WAIT(some_handle(FAMILY(SEMAPHORE)), .flags = one_in(4) ? LOCKLAB_NO_RESTART : 0));
}

MOVE(post, 6)
{
	return submit(POST(some_handle(FAMILY(SEMAPHORE)), .count = some_number(3),
			   .irq_rate_hz = one_in(8) ? some_number(8000) : 0));
}

MOVE(value, 2)
{
	return submit(VALUE(some_handle(FAMILY(SEMAPHORE) | FAMILY(EVENT_COUNTER) |
					FAMILY(MAILBOX))));
}

/* Take the lock first, or nearly all of these would be EPERM. */
static int inside(struct op op, int lock)
{
	int result;

	call(try(LOCK(lock)));
	result = submit(op);
	call(UNLOCK(lock));
	return result;
}

MOVE(cond_wait, 4)
{
	int lock = some_handle(FAMILY(LOCK));

	return inside(with_deadline(COND_WAIT(some_handle(FAMILY(COND)), .lock = lock)), lock);
}

MOVE(cond_signal, 6)
{
	return submit(COND_SIGNAL(some_handle(FAMILY(COND)),
				  .flags = one_in(2) ? LOCKLAB_BROADCAST : 0));
}

MOVE(monitor_wait, 4)
{
	int monitor = some_handle(FAMILY(MONITOR));

	return inside(with_deadline(COND_WAIT(monitor, .condition = some_number(1))), monitor);
}

MOVE(monitor_signal, 6)
{
	int monitor = some_handle(FAMILY(MONITOR));

	return inside(with_deadline(COND_SIGNAL(monitor, .condition = some_number(1))), monitor);
}

MOVE(arrive, 4)
{
	return submit_wait(ARRIVE(some_handle(FAMILY(BARRIER))));
}

MOVE(advance, 3)
{
	return submit(ADVANCE(some_handle(FAMILY(EVENT_COUNTER))));
}

MOVE(await, 3)
{
	return submit_wait(AWAIT(some_handle(FAMILY(EVENT_COUNTER)), .value = some_number(6)));
}

MOVE(send, 4)
{
	unsigned int size = below(260) >> below(4);

	return submit_wait(SEND(some_handle(FAMILY(MAILBOX)), some_buffer(size), size));
}

MOVE(receive, 4)
{
	return submit_wait(RECEIVE(some_handle(FAMILY(MAILBOX)), some_buffer(256), 256));
}

MOVE(run, 6)
{
	struct op op = RUN(some_handle(one_in(2) ? FAMILY(LOCK) : ANY_FAMILY),
			   .threads = some_number(3), .iterations = some_number(20),
			   .duration_ns = some_number(200 * USEC), .hold_ns = some_number(2 * USEC),
			   .think_ns = some_number(2));

	if (one_in(2))
		op.run.deadline_ns = now() + below(500 * USEC);
	if (one_in(4))
		op.run.irq_rate_hz = some_number(10000);
	if (one_in(8))
		op.run.read_percent = some_number(101);
	return submit(op);
}
