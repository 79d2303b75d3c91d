// SPDX-License-Identifier: GPL-2.0
/*
 * Every object on the machine: by id, by name, and counted by user.
 *
 * The registry decides when an object ends. Locking and unlocking never come
 * here, so its one mutex is not on any path that is measured.
 */
#include <linux/jhash.h>
#include <linux/slab.h>
#include <linux/xarray.h>

#include "core/parameters.h"
#include "reference.h"
#include "registry.h"

struct ll_quota {
	struct hlist_node hash;
	kuid_t uid;
	unsigned int objects;
};

/* Guards all that follows. Readers of @objects may use RCU instead. */
static DEFINE_MUTEX(registry_mutex);
static DEFINE_XARRAY_FLAGS(objects, XA_FLAGS_ACCOUNT);
static unsigned long last_id;
static DEFINE_HASHTABLE(names, 12);
static DEFINE_HASHTABLE(quotas, 6);
static LIST_HEAD(finished);
static unsigned int nr_finished;

static struct ll_quota *find_quota(kuid_t uid)
{
	struct ll_quota *quota;

	hash_for_each_possible(quotas, quota, hash, __kuid_val(uid))
		if (uid_eq(quota->uid, uid))
			return quota;
	return NULL;
}

static int charge(kuid_t uid)
{
	struct ll_quota *quota = find_quota(uid);

	if ((quota ? quota->objects : 0) >= READ_ONCE(ll_max_objects))
		return -EDQUOT;
	if (!quota) {
		quota = kzalloc(sizeof(*quota), GFP_KERNEL_ACCOUNT);
		if (!quota)
			return -ENOMEM;
		quota->uid = uid;
		hash_add(quotas, &quota->hash, __kuid_val(uid));
	}
	quota->objects++;
	return 0;
}

static void refund(kuid_t uid)
{
	struct ll_quota *quota = find_quota(uid);

	if (--quota->objects)
		return;
	hash_del(&quota->hash);
	kfree(quota);
}

static u32 hash_of(const char *name)
{
	return jhash(name, strlen(name), 0);
}

static struct ll_object *find_name(const char *name)
{
	struct ll_object *object;

	lockdep_assert_held(&registry_mutex);
	hash_for_each_possible(names, object, by_name, hash_of(name))
		if (!strcmp(object->description.name, name))
			return object;
	return NULL;
}

static struct ll_object *find_own_name(const char *name)
{
	struct ll_object *object = find_name(name);

	if (!object)
		return ERR_PTR(-ENOENT);
	return ll_object_is_mine(object) ? object : ERR_PTR(-EACCES);
}

static int add_object(struct ll_object *object)
{
	bool shared = object->description.flags & LOCKLAB_OBJECT_SHARED;
	const char *name = object->description.name;
	int err;

	if (shared && find_name(name))
		return -EEXIST;
	err = charge(object->uid);
	if (err)
		return err;

	object->description.id = last_id + 1;
	err = xa_insert(&objects, last_id + 1, object, GFP_KERNEL_ACCOUNT);
	if (err) {
		refund(object->uid);
		return err;
	}
	last_id++;

	object->links = 1 + shared;
	if (shared)
		hash_add(names, &object->by_name, hash_of(name));
	return 0;
}

/* Give a new object its id, its name, and a link for the creator's handle. */
int ll_registry_add(struct ll_object *object)
{
	int err;

	mutex_lock(&registry_mutex);
	err = add_object(object);
	mutex_unlock(&registry_mutex);
	return err;
}

/* Returns the object with a link and a reference for a handle, or an ERR_PTR(). */
struct ll_object *ll_registry_open(const char *name)
{
	struct ll_object *object;

	mutex_lock(&registry_mutex);
	object = find_own_name(name);
	if (!IS_ERR(object)) {
		object->links++;
		kref_get(&object->refs);
	}
	mutex_unlock(&registry_mutex);
	return object;
}

/* A handle keeps a finished object in memory, so it counts until both have gone. */
static void refund_if_done(const struct ll_object *object)
{
	if (!object->links && object->listed_as_finished)
		refund(object->uid);
}

/* Drop a link. True if the caller must end the object, which can sleep for long. */
static bool drop_link(struct ll_object *object, bool end_anyway)
{
	bool end;

	object->links--;
	refund_if_done(object);
	end = !object->ended && (end_anyway || !object->links);
	object->ended |= end;
	return end;
}

/* Take a name away. Returns its object if the caller must end it, NULL, or an ERR_PTR(). */
struct ll_object *ll_registry_remove(const char *name, bool name_only)
{
	struct ll_object *object;

	mutex_lock(&registry_mutex);
	object = find_own_name(name);
	if (!IS_ERR(object)) {
		hash_del(&object->by_name);
		if (!drop_link(object, !name_only))
			object = NULL;
	}
	mutex_unlock(&registry_mutex);
	return object;
}

/* A handle has gone. True if the caller must end the object. */
bool ll_registry_close(struct ll_object *object)
{
	bool end;

	mutex_lock(&registry_mutex);
	end = drop_link(object, false);
	mutex_unlock(&registry_mutex);
	return end;
}

/* At unload: as ll_registry_remove() for whichever name is left, whoever owns it. */
struct ll_object *ll_registry_evict(void)
{
	struct ll_object *object;
	unsigned long id;

	xa_for_each(&objects, id, object) {
		if (hash_hashed(&object->by_name)) {
			hash_del(&object->by_name);
			drop_link(object, true);
			return object;
		}
	}
	return NULL;
}

static void forget_oldest(void)
{
	struct ll_object *object = list_first_entry(&finished, struct ll_object, by_finish);

	list_del(&object->by_finish);
	nr_finished--;
	xa_erase(&objects, object->description.id);
	ll_object_put(object);
}

/* After this the object may be freed at any time. */
void ll_registry_finished(struct ll_object *object)
{
	mutex_lock(&registry_mutex);
	object->listed_as_finished = true;
	refund_if_done(object);
	list_add_tail(&object->by_finish, &finished);
	if (++nr_finished > LL_MAX_FINISHED)
		forget_oldest();
	mutex_unlock(&registry_mutex);
}

/* The object with the lowest id from @id up, with a reference; or NULL. */
struct ll_object *ll_registry_next(u64 id)
{
	struct ll_object *object;
	unsigned long index = id;

	if (index != id)
		return NULL;

	rcu_read_lock();
	object = xa_find(&objects, &index, ULONG_MAX, XA_PRESENT);
	while (object && !kref_get_unless_zero(&object->refs))
		object = xa_find_after(&objects, &index, ULONG_MAX, XA_PRESENT);
	rcu_read_unlock();
	return object;
}

/* Every object has finished. */
void ll_registry_exit(void)
{
	while (nr_finished)
		forget_oldest();
}
