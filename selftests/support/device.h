/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The raw ioctls. A call is a value, so that a test can make it itself or hand
 * it to another thread: call(LOCK(handle)), or block(waiter, LOCK(handle)).
 * Results are as the kernel gives them, with errors as negative errnos.
 */
#ifndef SUPPORT_DEVICE_H
#define SUPPORT_DEVICE_H

#include "../../uapi/locklab.h"
#include "check.h"

struct op {
	unsigned int request;
	union {
		struct locklab_info info;
		struct locklab_create create;
		struct locklab_name name;
		struct locklab_handle object;
		struct locklab_wait wait;	/* also the start of all that wait */
		struct locklab_post post;
		struct locklab_value value;
		struct locklab_await await;
		struct locklab_cond cond;
		struct locklab_message message;
		struct locklab_run run;
		struct locklab_query query;
		struct locklab_futex futex;
	};
};

#define OP(ioctl, ...)	((struct op){ .request = LOCKLAB_IOC_##ioctl, __VA_ARGS__ })

/* Each takes a handle, then any other fields by name. */
#define CLOSE(...)		OP(CLOSE, .object = { .handle = __VA_ARGS__ })
#define LOCK(...)		OP(LOCK, .wait = { .handle = __VA_ARGS__ })
#define READ_LOCK(handle)	LOCK(handle, .flags = LOCKLAB_READ)
#define UNLOCK(...)		OP(UNLOCK, .object = { .handle = __VA_ARGS__ })
#define WAIT(...)		OP(WAIT, .wait = { .handle = __VA_ARGS__ })
#define POST(...)		OP(POST, .post = { .handle = __VA_ARGS__ })
#define VALUE(...)		OP(VALUE, .value = { .handle = __VA_ARGS__ })
#define RUN(...)		OP(RUN, .run = { .handle = __VA_ARGS__ })
#define RESET(...)		OP(RESET, .object = { .handle = __VA_ARGS__ })
#define COND_WAIT(...)		OP(COND_WAIT, .cond = { .handle = __VA_ARGS__ })
#define COND_SIGNAL(...)	OP(COND_SIGNAL, .cond = { .handle = __VA_ARGS__ })
#define ARRIVE(...)		OP(ARRIVE, .wait = { .handle = __VA_ARGS__ })
#define ADVANCE(...)		OP(ADVANCE, .object = { .handle = __VA_ARGS__ })
#define AWAIT(...)		OP(AWAIT, .await = { .handle = __VA_ARGS__ })

#define SEND(box, buffer, bytes) \
	OP(SEND, .message = { .handle = box, .data = (uintptr_t)(buffer), .size = bytes })
#define RECEIVE(box, buffer, bytes) \
	OP(RECEIVE, .message = { .handle = box, .data = (uintptr_t)(buffer), .size = bytes })

/* QUERY(LIST, array, n, .start = id) */
#define QUERY(ioctl, array, n, ...)					\
	OP(ioctl, .query = { .items = (uintptr_t)(array), .item_size = sizeof(*(array)), \
			     .count = n, __VA_ARGS__ })

#define CREATE(kind, ...)	create_op(kind, "", (struct locklab_create){ __VA_ARGS__ })
#define CREATE_SHARED(kind, name, ...) \
	create_op(kind, name, (struct locklab_create){ .flags = LOCKLAB_CREATE_SHARED, __VA_ARGS__ })
#define OPEN(name)		name_op(LOCKLAB_IOC_OPEN, name, 0)
#define REMOVE(name)		name_op(LOCKLAB_IOC_REMOVE, name, 0)
#define REMOVE_NAME(name)	name_op(LOCKLAB_IOC_REMOVE, name, LOCKLAB_REMOVE_NAME_ONLY)

/* Text that is too long fills its field, and has no NUL. */
struct op create_op(const char *kind, const char *name, struct locklab_create args);
struct op name_op(unsigned int request, const char *name, uint32_t flags);

/* Other forms of a call that waits. */
struct op try(struct op op);
struct op within(uint64_t ns, struct op op);
struct op overdue(struct op op);

/* This process's open file. Threads share it, and children inherit it. */
int device(void);
void close_device(void);

int raw_call(unsigned int request, void *argument);
int call_in_place(struct op *op);
int call(struct op op);

/* The same ioctl, as a program with a struct of another size would number it. */
unsigned int resized(unsigned int request, unsigned int size);

/* These fail the test rather than return an error. */
#define create(...)	must(call(CREATE(__VA_ARGS__)))

struct locklab_info info(void);
struct locklab_stats stats(int handle);
int64_t value_of(int handle);

/* What THREADS says of a thread; all zeros if it has no row. */
struct locklab_thread thread_row(int handle, pid_t tid);

/* Is it spinning or sleeping on this object? */
bool thread_waits(int handle, pid_t tid);

int stats_by_id(uint64_t id, struct locklab_stats *stats);

/* Calls @visit, if any, on each live object from id @start on, and counts them. */
unsigned int visit_live_objects(uint64_t start, void (*visit)(const struct locklab_object *));

/* An id that is above every object's so far, and below every later one's. */
uint64_t id_mark(void);

/* A name that no other test uses. */
const char *own_name(void);

#endif /* SUPPORT_DEVICE_H */
