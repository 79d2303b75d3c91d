// SPDX-License-Identifier: GPL-2.0
/* What may be done with an object, live or finished, given a reference to it. */
#include <linux/capability.h>
#include <linux/cred.h>
#include <linux/slab.h>
#include <linux/user_namespace.h>

#include "mapping.h"
#include "mirror.h"
#include "reference.h"
#include "report.h"
#include "roster.h"

static void free_object(struct kref *refs)
{
	struct ll_object *object = container_of(refs, struct ll_object, refs);
	unsigned int i;

	ll_members_free(object);
	ll_mapping_free(object);
	ll_mirror_free(object->mirror);
	for (i = 0; object->final && i < object->final->stats.threads; i++)
		put_pid(object->final_pids[i]);
	kvfree(object->final_pids);
	kvfree(object->final);
	kfree(object->arena.long_times);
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
	if (ll_object_is_finished(object))
		description->flags |= LOCKLAB_OBJECT_FINISHED;
}
