// SPDX-License-Identifier: LGPL-2.1
/*
 * The table of bindings is a cache, with the clock algorithm for eviction.
 * Pinning takes no lock; all else is under the guard. Nothing here follows a
 * pointer to an object other than the caller's, for it may have been freed.
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/random.h>

#include "device.h"
#include "glibc.h"
#include "names.h"
#include "process.h"
#include "report.h"
#include "waiting.h"

#define MOST_LIVE	(BINDINGS / 4 * 3)

/* A child goes on counting, so that what its memory says of old bindings matches no new one. */
static uint32_t last_serial;

static bool is_shared(const struct subject *subject)
{
	return *subject->word & WORD_SHARED;
}

/* Processes map a shared object at different addresses. A copy of a private one is another. */
static uint64_t identity_of(const struct subject *subject)
{
	if (!is_shared(subject))
		return (uintptr_t)subject->object;
	return 1ULL << 63 | (uint64_t)(*subject->word >> WORD_SHIFT) << 32 |
	       (subject->anchor ? subject->anchor->salt : 0);
}

static struct binding *try_pin(const struct subject *subject)
{
	uint32_t serial = *subject->word >> WORD_SHIFT;
	struct binding *binding;

	if (is_shared(subject))
		serial = process->bindings.by_key[serial % SHARED_KEYS];
	if (!serial)
		return NULL;

	/* Either we see the serial number go, or evict() sees our pin. */
	binding = &process->bindings.slots[serial % BINDINGS];
	binding->pins++;
	if (binding->serial != serial || binding->identity != identity_of(subject)) {
		unpin(binding);
		return NULL;
	}
	atomic_store_explicit(&binding->used, true, memory_order_relaxed);
	return binding;
}

static void query_stats(int handle, struct locklab_object *object)
{
	struct locklab_query query = {
		.handle = handle, .items = (uintptr_t)object, .item_size = sizeof(*object), .count = 1,
	};

	device_call(LOCKLAB_IOC_STATS, &query);
}

/* A shared object outlives our handle unless we @end it. */
static void drop(struct binding *binding, bool end)
{
	binding->serial = 0;
	process->bindings.live--;
	if (end || !binding->shared)
		settle_object(binding->id, binding->handle);
	if (end && binding->shared) {
		struct locklab_object object = {};
		struct locklab_name name = {};

		query_stats(binding->handle, &object);
		memcpy(name.name, object.name, sizeof(name.name));
		device_call(LOCKLAB_IOC_REMOVE, &name);
	}
	device_call(LOCKLAB_IOC_CLOSE, &(struct locklab_handle){ .handle = binding->handle });
}

static bool evict(struct binding *binding)
{
	uint32_t serial = binding->serial;

	if (!serial || atomic_exchange(&binding->used, false))
		return false;
	binding->serial = 0;
	if (binding->pins) {
		binding->serial = serial;
		return false;
	}
	drop(binding, true);
	return true;
}

/* The user's quota has run out before our table did. False if all are in use. */
static bool evict_some(void)
{
	struct bindings *table = &process->bindings;
	unsigned int before = table->live;

	for (int turn = 0; turn < 2; turn++)
		for (unsigned int i = 0; i <= table->highest && table->live > before / 2; i++)
			evict(&table->slots[i]);
	return table->live < before;
}

/* The slot for last_serial. */
static struct binding *take_slot(void)
{
	struct bindings *table = &process->bindings;

	for (int i = 0; i < 3 * BINDINGS; i++) {
		struct binding *binding;

		last_serial = last_serial % WORD_MAX_NUMBER + 1;
		binding = &table->slots[last_serial % BINDINGS];
		if (table->live >= MOST_LIVE)
			evict(binding);
		if (binding->serial || binding->pins)
			continue;
		if (last_serial % BINDINGS > table->highest)
			table->highest = last_serial % BINDINGS;
		return binding;
	}
	give_up("threads are waiting for %d objects at once, which is the most", BINDINGS);
}

/* The old file's handles mean nothing in the new one. */
static void reopen_device(void)
{
	struct bindings *table = &process->bindings;

	for (unsigned int i = 0; i <= table->highest; i++)
		if (table->slots[i].serial)
			table->slots[i].serial = 0;
	table->live = 0;
	if (!device_open())
		give_up("the program closed its descriptor of %s, which cannot be opened again: %s",
			LOCKLAB_DEVICE, strerrordesc_np(errno));
}

static int create(const struct subject *subject, char *name, bool shared)
{
	struct locklab_create request = { .parties = subject->parties };
	int handle, value = 0;

	if (subject->type == SEMAPHORE)
		sem_getvalue(subject->object, &value);
	request.value = value;
	if (shared)
		request.flags |= LOCKLAB_CREATE_SHARED;
	/* POSIX has a deadlock wait, and "locklab exec" explains it. */
	if (subject->type < SEMAPHORE)
		request.flags |= LOCKLAB_CREATE_ALLOW_DEADLOCK;
	snprintf(request.kind, sizeof(request.kind), "%s", subject->kind);

	for (;;) {
		snprintf(request.name, sizeof(request.name), "%s", name);
		handle = device_call(LOCKLAB_IOC_CREATE, &request);
		if (handle == -EILSEQ)
			make_plain(name);
		else if (handle != -EDQUOT || !evict_some())
			return handle;
	}
}

static int open_shared(const struct subject *subject, struct binding *binding)
{
	struct locklab_name name = {};
	int handle;

	snprintf(name.name, sizeof(name.name), "%.8s~%llx",
		 subject->anchor ? subject->anchor->hint : posix_type_name(subject->type),
		 (unsigned long long)binding->identity);
	make_plain(name.name);
	do {
		handle = device_call(LOCKLAB_IOC_OPEN, &name);
		if (handle == -ENOENT)
			handle = create(subject, name.name, true);
	} while (handle == -EEXIST);

	/* To a lock or a semaphore of our own, another user's threads are just off the books. */
	if (handle == -EACCES && subject->type <= SEMAPHORE) {
		binding->shared = false;
		return create(subject, binding->name, false);
	}
	return handle;
}

static const char *explain(int error)
{
	switch (-error) {
	case EDQUOT:
		return "this user has max_objects objects. 'locklab stats' lists them";
	case EACCES:
		return "another user's process shares it. Run all of them as one user";
	case ENODEV:
		return "the module has no such kind. 'locklab kinds' lists them";
	case ENOTRECOVERABLE:
		return "the kind's code broke a rule. The kernel's log says which";
	default:
		return strerrordesc_np(-error);
	}
}

static void publish(const struct subject *subject, struct binding *binding, uint32_t serial)
{
	uint32_t word = *subject->word;

	binding->used = true;
	binding->pins++;
	binding->serial = serial;
	process->bindings.live++;
	if (is_shared(subject)) {
		process->bindings.by_key[(word >> WORD_SHIFT) % SHARED_KEYS] = serial;
		return;
	}
	while (!atomic_compare_exchange_weak(subject->word, &word,
					     serial << WORD_SHIFT | word % (1 << WORD_SHIFT)))
		;
}

static struct binding *bind(const struct subject *subject)
{
	bool shared = is_shared(subject);
	const void *origin = subject->anchor && !shared ? subject->anchor->origin : NULL;
	struct locklab_object object = {};
	struct binding *binding;

	if (device_is_lost())
		reopen_device();
	binding = take_slot();
	binding->identity = identity_of(subject);
	binding->shared = shared;
	binding->lent_to = 0;
	binding->kind = subject->kind;
	name_object(binding->name, subject->type, subject->object, origin ?: subject->caller);

	binding->handle = shared ? open_shared(subject, binding) :
				   create(subject, binding->name, false);
	if (binding->handle < 0)
		give_up("cannot make %s, of kind %s: %s", binding->name, subject->kind,
			explain(binding->handle));
	query_stats(binding->handle, &object);
	binding->id = object.id;
	enter_object(object.id, subject->type, binding->name, binding->shared ? 0 : process->pid);
	publish(subject, binding, last_serial);
	return binding;
}

static struct binding *pin_slowly(const struct subject *subject, bool may_bind)
{
	struct binding *binding;
	struct guard guard;

	guard_enter(&guard);
	binding = try_pin(subject);
	if (!binding && may_bind)
		binding = bind(subject);
	guard_leave(&guard);
	return binding;
}

struct binding *pin(const struct subject *subject)
{
	return try_pin(subject) ?: pin_slowly(subject, true);
}

struct binding *pin_existing(const struct subject *subject)
{
	if (!(*subject->word >> WORD_SHIFT))
		return NULL;
	return try_pin(subject) ?: pin_slowly(subject, is_shared(subject));
}

void wake_borrowers(struct binding *lock)
{
	uint32_t serial = atomic_exchange(&lock->lent_to, 0);
	struct binding *cond = &process->bindings.slots[serial % BINDINGS];
	struct guard guard;

	if (!serial)
		return;
	guard_enter(&guard);
	if (cond->serial == serial)
		drop(cond, true);
	guard_leave(&guard);
}

void discard(struct binding *binding)
{
	struct guard guard;

	guard_enter(&guard);
	if (device_is_lost())
		reopen_device();
	if (binding->serial)
		drop(binding, true);
	guard_leave(&guard);
}

void tell_of_crowd(const struct binding *binding)
{
	static atomic_bool told;

	if (!atomic_exchange(&told, true))
		tell("more threads use %s than the kind %s allows. %s", binding->name, binding->kind,
		     "The rest wait on a futex, and are not counted");
}

void recover(struct binding *binding, int error)
{
	struct guard guard;

	/* A new object has room for us. */
	if (error == -EUSERS) {
		discard(binding);
		return;
	}
	guard_enter(&guard);
	if (device_is_lost())
		reopen_device();
	else if (binding->serial && error != -EIDRM && error != -EBADF)
		give_up("cannot use %s, of kind %s: %s", binding->name, binding->kind, explain(error));
	if (binding->serial)
		drop(binding, false);
	guard_leave(&guard);
}

void settle_bindings(void)
{
	struct bindings *table = &process->bindings;
	struct guard guard;

	guard_enter(&guard);
	for (unsigned int i = 0; table->live && i <= table->highest; i++)
		if (table->slots[i].serial && !table->slots[i].shared)
			settle_object(table->slots[i].id, table->slots[i].handle);
	guard_leave(&guard);
}

/* A shared object's word and salt, and how its name begins. */
static struct anchor new_key(const struct subject *subject, const char *given_name)
{
	uint64_t key = clock_ns(CLOCK_REALTIME) * getpid();
	char name[LOCKLAB_NAME_SIZE] = {};
	struct anchor anchor = {};
	struct guard guard;

	guard_enter(&guard);
	if (getrandom(&key, sizeof(key), GRND_INSECURE) < 0)
		key += (uintptr_t)subject->object;
	if (given_name)
		remember_name(subject->object, given_name);
	name_object(name, subject->type, subject->object, subject->caller);
	guard_leave(&guard);

	anchor.word = (key % WORD_MAX_NUMBER + 1) << WORD_SHIFT | WORD_SHARED | WORD_OURS;
	anchor.salt = key >> 32;
	memcpy(anchor.hint, name, sizeof(anchor.hint));
	return anchor;
}

void anchor_init(const struct subject *subject, bool shared)
{
	struct anchor anchor = { .word = WORD_OURS, .origin = subject->caller };

	if (shared)
		anchor = new_key(subject, NULL);
	if (subject->anchor)
		*subject->anchor = anchor;
	else
		*subject->word = anchor.word;
}

/* Only the word is set, in one step. All who open it write the same hint. */
void anchor_init_named(const struct subject *subject, const char *name)
{
	struct anchor anchor = new_key(subject, name);
	uint32_t none = 0;

	if (*subject->word)
		return;
	memcpy(subject->anchor->hint, anchor.hint, sizeof(anchor.hint));
	atomic_compare_exchange_strong(subject->word, &none, anchor.word);
}

void anchor_destroy(const struct subject *subject)
{
	struct binding *binding = pin_existing(subject);

	*subject->word = 0;
	if (binding) {
		discard(binding);
		unpin(binding);
	}
}
