// SPDX-License-Identifier: GPL-2.0
/* Spoiling a call, without letting the kernel write over the fuzzer itself. */
#include <pthread.h>
#include <sys/mman.h>

#include "fuzz.h"
#include "support/actor.h"

/* The largest size that an ioctl number can carry fits, on any page size. */
#define AREA	65536

/* Each area is followed by a read-only one, and that by one with no access. */
struct areas {
	char argument[3][AREA];
	char buffer[3][AREA];
};

static pthread_key_t areas_key;
static __thread char *last_buffer;
static __thread size_t last_size;

static void free_areas(void *areas)
{
	munmap(areas, sizeof(struct areas));
}

static void __attribute__((constructor)) create_areas_key(void)
{
	pthread_key_create(&areas_key, free_areas);
}

static struct areas *my_areas(void)
{
	struct areas *areas = pthread_getspecific(areas_key);

	if (!areas) {
		areas = shared_memory(sizeof(*areas));
		mprotect(areas->argument[1], AREA, PROT_READ);
		mprotect(areas->argument[2], AREA, PROT_NONE);
		mprotect(areas->buffer[1], AREA, PROT_READ);
		mprotect(areas->buffer[2], AREA, PROT_NONE);
		pthread_setspecific(areas_key, areas);
	}
	return areas;
}

/* Limits are mostly powers of two, so stay next to those. */
uint64_t odd_number(void)
{
	if (one_in(4))
		return random_bits() >> below(64);
	return (one_in(8) ? 0 : 1ULL << below(64) % (one_in(2) ? 13 : 64)) + below(3) - 1;
}

uint64_t some_number(unsigned int limit)
{
	return one_in(20) ? odd_number() : below(limit);
}

static void *bad_pointer(char (*area)[AREA])
{
	void *const choices[] = {
		NULL, area[1] - 1, area[1], area[2] - 4, area[2], (void *)-4096,
		(void *)0xffff888000000000, (void *)(1UL << 63),
	};

	return any_of(choices);
}

void *some_buffer(size_t size)
{
	struct areas *areas = my_areas();

	if (one_in(20))
		return bad_pointer(areas->buffer);
	last_size = (size + 7) / 8 * 8;
	last_buffer = areas->buffer[1] - last_size;
	return memset(last_buffer, 0, last_size);
}

void check_buffer(void)
{
	static const uint8_t poisons[] = { 0xaa, 0xfe, 0x5a, 0x6b, 0xcc };

	for (size_t at = 0; at < last_size; at += 8) {
		uint64_t word = *(uint64_t *)(last_buffer + at);

		if (word >> 48 == 0xffff)
			fail("%#jx, at byte %zu, looks like a kernel address", (uintmax_t)word, at);
		for (int i = 0; i < ARRAY_SIZE(poisons); i++)
			if ((uint32_t)word == poisons[i] * 0x01010101U ||
			    word >> 32 == poisons[i] * 0x01010101U)
				fail("%#jx, at byte %zu, was never set", (uintmax_t)word, at);
	}
	last_size = 0;
}

/* Where the call has a pointer, if it does. That only ever comes from some_buffer(). */
static __u64 *pointer_in(struct op *op)
{
	switch (op->request) {
	case LOCKLAB_IOC_SEND:
	case LOCKLAB_IOC_RECEIVE:
		return &op->message.data;
	case LOCKLAB_IOC_KINDS:
	case LOCKLAB_IOC_LIST:
	case LOCKLAB_IOC_STATS:
	case LOCKLAB_IOC_THREADS:
		return &op->query.items;
	}
	return NULL;
}

static void spoil_field(struct op *op)
{
	size_t width = 1 << below(4), at = below(_IOC_SIZE(op->request) / width) * width;
	__u64 *pointer = pointer_in(op), kept = pointer ? *pointer : 0;
	uint64_t value = odd_number();

	memcpy((char *)&op->wait + at, &value, width);
	if (pointer)
		*pointer = kept;
}

/* The type stays ours, and the number never becomes another call's. */
static unsigned int spoil_request(unsigned int request)
{
	if (one_in(4))
		return request | 0x80 << _IOC_NRSHIFT;
	if (one_in(4))
		return request ^ (1 + below(3)) << _IOC_DIRSHIFT;
	return resized(request, (_IOC_SIZE(request) + odd_number()) & _IOC_SIZEMASK);
}

int submit(struct op op)
{
	unsigned int request = one_in(40) ? spoil_request(op.request) : op.request;
	size_t known = _IOC_SIZE(op.request), size = _IOC_SIZE(request);
	size_t room = size > known ? size : known;
	struct areas *areas = my_areas();
	char *argument = areas->argument[1] - room;

	while (one_in(8))
		spoil_field(&op);
	memset(argument, 0, room);
	memcpy(argument, &op.wait, known);
	if (room > known && one_in(2))
		argument[room - 1] = 1;
	return raw_call(request, one_in(100) ? bad_pointer(areas->argument) : argument);
}
