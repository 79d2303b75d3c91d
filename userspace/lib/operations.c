// SPDX-License-Identifier: LGPL-2.1
/* The operations that are one ioctl each. */
#include <errno.h>
#include <time.h>

#include "device.h"

uint64_t locklab_deadline(uint64_t ns)
{
	struct timespec now;
	uint64_t deadline;

	clock_gettime(CLOCK_MONOTONIC, &now);
	if (__builtin_add_overflow(now.tv_sec * 1000000000ULL + now.tv_nsec, ns, &deadline))
		return 0;
	return deadline;
}

static int call_wait(unsigned long request, int handle, uint32_t flags, uint64_t deadline)
{
	struct locklab_wait args = { .handle = handle, .flags = flags, .deadline_ns = deadline };

	return locklab_call(request, &args);
}

int locklab_lock(int lock)
{
	return call_wait(LOCKLAB_IOC_LOCK, lock, 0, 0);
}

int locklab_trylock(int lock)
{
	return call_wait(LOCKLAB_IOC_LOCK, lock, LOCKLAB_TRY, 0);
}

int locklab_lock_until(int lock, uint64_t deadline)
{
	return call_wait(LOCKLAB_IOC_LOCK, lock, 0, deadline);
}

int locklab_read_lock(int rwlock)
{
	return call_wait(LOCKLAB_IOC_LOCK, rwlock, LOCKLAB_READ, 0);
}

int locklab_read_trylock(int rwlock)
{
	return call_wait(LOCKLAB_IOC_LOCK, rwlock, LOCKLAB_READ | LOCKLAB_TRY, 0);
}

int locklab_read_lock_until(int rwlock, uint64_t deadline)
{
	return call_wait(LOCKLAB_IOC_LOCK, rwlock, LOCKLAB_READ, deadline);
}

int locklab_unlock(int lock)
{
	return locklab_call(LOCKLAB_IOC_UNLOCK, &(struct locklab_handle){ .handle = lock });
}

int locklab_wait(int semaphore)
{
	return call_wait(LOCKLAB_IOC_WAIT, semaphore, 0, 0);
}

int locklab_trywait(int semaphore)
{
	return call_wait(LOCKLAB_IOC_WAIT, semaphore, LOCKLAB_TRY, 0);
}

int locklab_wait_until(int semaphore, uint64_t deadline)
{
	return call_wait(LOCKLAB_IOC_WAIT, semaphore, 0, deadline);
}

static int call_post(int handle, unsigned int count, unsigned int rate_hz)
{
	struct locklab_post args = { .handle = handle, .count = count, .irq_rate_hz = rate_hz };

	/* The ioctl would take 0 to mean 1. */
	return count ? locklab_call(LOCKLAB_IOC_POST, &args) : 0;
}

int locklab_post(int semaphore)
{
	return locklab_post_many(semaphore, 1);
}

int locklab_post_many(int semaphore, unsigned int count)
{
	return call_post(semaphore, count, 0) < 0 ? -1 : 0;
}

int locklab_post_from_irq(int semaphore, unsigned int count, unsigned int rate_hz)
{
	if (!rate_hz) {
		errno = EINVAL;
		return -1;
	}
	return call_post(semaphore, count, rate_hz);
}

int locklab_value(int handle, int64_t *value)
{
	struct locklab_value args = { .handle = handle };

	if (locklab_call(LOCKLAB_IOC_VALUE, &args) < 0)
		return -1;
	*value = args.value;
	return 0;
}

int locklab_arrive(int barrier)
{
	return call_wait(LOCKLAB_IOC_ARRIVE, barrier, 0, 0);
}

int locklab_tryarrive(int barrier)
{
	return call_wait(LOCKLAB_IOC_ARRIVE, barrier, LOCKLAB_TRY, 0);
}

int locklab_arrive_until(int barrier, uint64_t deadline)
{
	return call_wait(LOCKLAB_IOC_ARRIVE, barrier, 0, deadline);
}

int locklab_advance(int counter)
{
	return locklab_call(LOCKLAB_IOC_ADVANCE, &(struct locklab_handle){ .handle = counter });
}

static int call_await(int handle, uint64_t value, uint32_t flags, uint64_t deadline)
{
	struct locklab_await args = {
		.handle = handle, .flags = flags, .deadline_ns = deadline, .value = value,
	};

	return locklab_call(LOCKLAB_IOC_AWAIT, &args);
}

int locklab_await(int counter, uint64_t value)
{
	return call_await(counter, value, 0, 0);
}

int locklab_tryawait(int counter, uint64_t value)
{
	return call_await(counter, value, LOCKLAB_TRY, 0);
}

int locklab_await_until(int counter, uint64_t value, uint64_t deadline)
{
	return call_await(counter, value, 0, deadline);
}

static int call_message(unsigned long request, int handle, const void *data, size_t size,
			uint32_t flags, uint64_t deadline)
{
	struct locklab_message args = {
		.handle = handle, .flags = flags, .deadline_ns = deadline, .data = (uintptr_t)data,
		/* A size past 32 bits must not wrap round to a small one. */
		.size = size < UINT32_MAX ? size : UINT32_MAX,
	};

	return locklab_call(request, &args);
}

int locklab_send(int mailbox, const void *message, size_t size)
{
	return call_message(LOCKLAB_IOC_SEND, mailbox, message, size, 0, 0);
}

int locklab_trysend(int mailbox, const void *message, size_t size)
{
	return call_message(LOCKLAB_IOC_SEND, mailbox, message, size, LOCKLAB_TRY, 0);
}

int locklab_send_until(int mailbox, const void *message, size_t size, uint64_t deadline)
{
	return call_message(LOCKLAB_IOC_SEND, mailbox, message, size, 0, deadline);
}

int locklab_receive(int mailbox, void *message, size_t room)
{
	return call_message(LOCKLAB_IOC_RECEIVE, mailbox, message, room, 0, 0);
}

int locklab_tryreceive(int mailbox, void *message, size_t room)
{
	return call_message(LOCKLAB_IOC_RECEIVE, mailbox, message, room, LOCKLAB_TRY, 0);
}

int locklab_receive_until(int mailbox, void *message, size_t room, uint64_t deadline)
{
	return call_message(LOCKLAB_IOC_RECEIVE, mailbox, message, room, 0, deadline);
}

int locklab_run_sized(int handle, struct locklab_run *run, size_t size)
{
	run->handle = handle;
	return locklab_call_sized(LOCKLAB_IOC_RUN, run, size);
}
