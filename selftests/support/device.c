// SPDX-License-Identifier: GPL-2.0
#include <fcntl.h>
#include <stdio.h>
#include <sys/ioctl.h>

#include "device.h"

static int descriptor = -1;

int device(void)
{
	if (descriptor < 0)
		descriptor = must(or_errno(open(LOCKLAB_DEVICE, O_RDWR)));
	return descriptor;
}

void close_device(void)
{
	close(descriptor);
	descriptor = -1;
}

struct op create_op(const char *kind, const char *name, struct locklab_create args)
{
	memcpy(args.kind, kind, strnlen(kind, sizeof(args.kind)));
	memcpy(args.name, name, strnlen(name, sizeof(args.name)));
	return OP(CREATE, .create = args);
}

struct op name_op(unsigned int request, const char *name, uint32_t flags)
{
	struct op op = { .request = request, .name.flags = flags };

	memcpy(op.name.name, name, strnlen(name, sizeof(op.name.name)));
	return op;
}

struct op try(struct op op)
{
	op.wait.flags |= LOCKLAB_TRY;
	return op;
}

struct op within(uint64_t ns, struct op op)
{
	op.wait.deadline_ns = now() + ns;
	return op;
}

struct op overdue(struct op op)
{
	op.wait.deadline_ns = 1;
	return op;
}

int raw_call(unsigned int request, void *argument)
{
	return or_errno(ioctl(device(), request, argument));
}

int call_in_place(struct op *op)
{
	return raw_call(op->request, &op->wait);
}

int call(struct op op)
{
	return call_in_place(&op);
}

unsigned int resized(unsigned int request, unsigned int size)
{
	return _IOC(_IOC_DIR(request), _IOC_TYPE(request), _IOC_NR(request), size);
}

struct locklab_info info(void)
{
	struct locklab_info info;

	must(raw_call(LOCKLAB_IOC_INFO, &info));
	return info;
}

struct locklab_stats stats(int handle)
{
	struct locklab_stats stats;

	must(call(QUERY(STATS, &stats, 1, .handle = handle)));
	return stats;
}

int stats_by_id(uint64_t id, struct locklab_stats *stats)
{
	return call(QUERY(STATS, stats, 1, .id = id));
}

int64_t value_of(int handle)
{
	struct op op = VALUE(handle);

	must(call_in_place(&op));
	return op.value.value;
}

struct locklab_thread thread_row(int handle, pid_t tid)
{
	struct locklab_thread rows[16];
	int count = ARRAY_SIZE(rows);

	for (int start = 0; count == ARRAY_SIZE(rows); start += count) {
		count = must(call(QUERY(THREADS, rows, count, .handle = handle, .start = start)));
		for (int i = 0; i < count; i++)
			if (rows[i].tid == tid)
				return rows[i];
	}
	return (struct locklab_thread){};
}

bool thread_waits(int handle, pid_t tid)
{
	unsigned int state = thread_row(handle, tid).state;

	return state == LOCKLAB_THREAD_SPINNING || state == LOCKLAB_THREAD_SLEEPING;
}

unsigned int visit_live_objects(uint64_t start, void (*visit)(const struct locklab_object *))
{
	struct locklab_object objects[64];
	int count = ARRAY_SIZE(objects);
	unsigned int live = 0;

	while (count == ARRAY_SIZE(objects)) {
		count = must(call(QUERY(LIST, objects, count, .start = start)));
		for (int i = 0; i < count; i++) {
			start = objects[i].id + 1;
			if (objects[i].flags & LOCKLAB_OBJECT_FINISHED)
				continue;
			live++;
			if (visit)
				visit(&objects[i]);
		}
	}
	return live;
}

uint64_t id_mark(void)
{
	int handle = create("spin");
	uint64_t id = stats(handle).object.id;

	must(call(CLOSE(handle)));
	return id;
}

const char *own_name(void)
{
	static char name[LOCKLAB_NAME_SIZE];

	if (!name[0])
		snprintf(name, sizeof(name), "selftest-%d", getpid());
	return name;
}
