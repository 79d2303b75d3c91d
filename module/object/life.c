// SPDX-License-Identifier: GPL-2.0
/* The life of an object, as object.h draws it. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/capability.h>
#include <linux/cred.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/user_namespace.h>

#include "entry/debugfs.h"
#include "measure/declaration.h"
#include "steps/wait.h"
#include "kinds.h"
#include "mapping.h"
#include "name.h"
#include "owner.h"
#include "pending.h"
#include "registry.h"
#include "report.h"
#include "watchdog.h"

/*
 * With one CPU, switching interrupts off is all the locking there is to do,
 * and the kind "irq" is just that. CONFIG_SMP=n does the same to spinlock_t.
 */
static void take_uniprocessor_path(struct ll_object *object)
{
	if (num_possible_cpus() > 1 || object->config.context != LOCKLAB_CONTEXT_IRQ)
		return;
	module_put(object->kind_owner);
	object->kind = ll_kind_get("irq", &object->kind_owner);
	object->description.flags |= LOCKLAB_OBJECT_UNIPROCESSOR;
}

static int create_state(struct ll_object *object, const struct locklab_create *args)
{
	size_t size;
	int err;

	err = ll_kind_configure(object->kind, args, &object->config);
	if (err)
		return err;

	strscpy(object->description.kind, object->kind->name, LOCKLAB_KIND_SIZE);
	object->description.family = object->kind->family;
	object->description.context = object->config.context;
	object->description.spin_ns = object->config.spin_ns;
	take_uniprocessor_path(object);
	if (args->flags & LOCKLAB_CREATE_MAPPED)
		return ll_mapping_create(object);

	/* Whole cache lines, so that no neighbour shows up in the figures. */
	size = L1_CACHE_ALIGN(ll_state_size(object->kind, &object->config) ?: 1);
	object->state = kvzalloc(size, GFP_KERNEL_ACCOUNT);
	if (!object->state)
		return -ENOMEM;
	if (object->kind->init)
		object->kind->init(object->state, &object->config);
	return 0;
}

static void init_object(struct ll_object *object, const struct locklab_create *args)
{
	memcpy(object->description.name, args->name, strlen(args->name));
	object->description.level = args->level;
	if (args->flags & LOCKLAB_CREATE_SHARED)
		object->description.flags |= LOCKLAB_OBJECT_SHARED;
	if (args->flags & LOCKLAB_CREATE_MAPPED)
		object->description.flags |= LOCKLAB_OBJECT_MAPPED;
	if (args->flags & LOCKLAB_CREATE_ALLOW_DEADLOCK)
		object->description.flags |= LOCKLAB_OBJECT_ALLOW_DEADLOCK;
	object->uid = current_euid();

	mutex_init(&object->mutex);
	raw_spin_lock_init(&object->guard);
	spin_lock_init(&object->pending_lock);
	INIT_LIST_HEAD(&object->pending);
	ll_watchdog_attach(object);
	/* One for the registry and one for the creator, of each count. */
	refcount_set(&object->refs.refcount, 2);
	refcount_set(&object->users, 2);
}

/**
 * ll_object_create - make an object, and register it
 * @args: the request, with its flags checked
 *
 * Return: the object, with a link and a reference for a handle, or an ERR_PTR().
 */
struct ll_object *ll_object_create(const struct locklab_create *args)
{
	struct ll_object *object;
	int err;

	err = ll_name_check(args->name, args->flags & LOCKLAB_CREATE_SHARED);
	if (err)
		return ERR_PTR(err);

	object = kzalloc(sizeof(*object), GFP_KERNEL_ACCOUNT);
	if (!object)
		return ERR_PTR(-ENOMEM);
	init_object(object, args);

	object->kind = ll_kind_get(args->kind, &object->kind_owner);
	err = object->kind ? create_state(object, args) : -ENODEV;
	if (!err)
		err = ll_registry_add(object);
	if (err) {
		ll_mapping_free(object);
		kvfree(object->state);
		module_put(object->kind_owner);
		kfree(object);
		return ERR_PTR(err);
	}

	/* A shared object can be removed from here on, but cannot yet finish. */
	ll_debugfs_add(object);
	trace_locklab_create(&object->description);
	ll_object_unuse(object);
	return object;
}

static void turn_away(struct ll_object *object, int error)
{
	WRITE_ONCE(object->error, error);
	ll_nudge_all(object);
}

/* Called once, by the registry, with no lock held. */
void ll_object_end(struct ll_object *object)
{
	turn_away(object, -EIDRM);
	ll_pending_prompt_all(object);
	ll_object_unuse(object);
}

/* The kind's code broke a rule: say which, and run no more of it. Any context. */
void ll_object_fault(struct ll_object *object, const char *mistake)
{
	if (READ_ONCE(object->error))
		return;
	pr_notice_ratelimited("object %llu is out of use: its kind, %s, %s\n",
			      object->description.id, object->description.kind, mistake);
	turn_away(object, -ENOTRECOVERABLE);
}

/* The last user has left. */
void ll_object_finish(struct ll_object *object)
{
	ll_watchdog_stop(object);
	ll_debugfs_remove(object);

	mutex_lock(&object->mutex);
	ll_reap(object);
	ll_members_retire(object);
	WRITE_ONCE(object->finished, true);
	/* Short of memory, keep the members instead: they say the same. */
	object->final = ll_report_compile(object);
	if (object->final)
		ll_members_free(object);
	mutex_unlock(&object->mutex);

	kvfree(object->state);
	module_put(object->kind_owner);
	ll_registry_finished(object);
}

static void free_object(struct kref *refs)
{
	struct ll_object *object = container_of(refs, struct ll_object, refs);

	ll_members_free(object);
	ll_mapping_free(object);
	kvfree(object->final);
	/* Handles and ids are looked up under RCU. */
	kfree_rcu(object, rcu);
}

void ll_object_put(struct ll_object *object)
{
	kref_put(&object->refs, free_object);
}

/* May the caller reach this object by its name or id? As for System V IPC. */
bool ll_object_is_mine(const struct ll_object *object)
{
	return uid_eq(object->uid, current_euid()) ||
	       ns_capable_noaudit(&init_user_ns, CAP_IPC_OWNER);
}

void ll_object_describe(const struct ll_object *object, struct locklab_object *description)
{
	*description = object->description;
	description->uid = from_kuid_munged(current_user_ns(), object->uid);
	if (READ_ONCE(object->finished))
		description->flags |= LOCKLAB_OBJECT_FINISHED;
}
