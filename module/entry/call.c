// SPDX-License-Identifier: GPL-2.0
/* From a handle to a call on its object: how every operation begins and ends. */
#include "object/owner.h"
#include "object/roster.h"
#include "call.h"

/* The object, finished or not, until ll_object_put(). Or an ERR_PTR(). */
struct ll_object *ll_client_get(struct ll_client *client, u32 handle)
{
	struct ll_object *object;

	rcu_read_lock();
	object = xa_load(&client->handles, handle);
	if (!object || !kref_get_unless_zero(&object->refs))
		object = ERR_PTR(-EBADF);
	rcu_read_unlock();
	return object;
}

/* The object, if it is live, until ll_object_unuse(). Or an ERR_PTR(). */
static __always_inline struct ll_object *use(struct ll_client *client, u32 handle)
{
	XA_STATE(cursor, &client->handles, handle);
	struct ll_object *object;
	int err = 0;

	/* As xa_load(), which would enter RCU a second time. */
	rcu_read_lock();
	do {
		object = xas_load(&cursor);
	} while (!xa_is_zero(object) && xas_retry(&cursor, object));
	if (!object || xa_is_zero(object))
		err = -EBADF;
	else if (unlikely(READ_ONCE(object->error) || !ll_object_use(object)))
		err = READ_ONCE(object->error) ?: -EIDRM;
	rcu_read_unlock();
	return err ? ERR_PTR(err) : object;
}

struct ll_object *ll_client_use(struct ll_client *client, u32 handle)
{
	return use(client, handle);
}

/* The caller's first call on this object. */
static struct ll_member *join(struct ll_object *object)
{
	struct ll_member *member = ll_member_join(object);

	/* A dead holder's member is vacant only once the lock has been released for it. */
	if (member == ERR_PTR(-EUSERS) && ll_reap_holders(object))
		member = ll_member_join(object);
	return member;
}

static __always_inline struct ll_member *find_or_join(struct ll_object *object)
{
	return ll_member_find(object) ?: join(object);
}

static __always_inline struct ll_member *find_holder(struct ll_object *object)
{
	struct ll_member *member = ll_member_find(object);

	if (unlikely(!member)) {
		spin_lock(&object->lock);
		member = ll_member_find(object);
		spin_unlock(&object->lock);
	}
	return member && member->holds ? member : ERR_PTR(-EPERM);
}

/* A full object still takes a call that owns nothing: it may be what all are waiting for. */
static __always_inline struct ll_member *find_or_visit(struct ll_object *object)
{
	struct ll_member *member = find_or_join(object);

	if (unlikely(member == ERR_PTR(-EUSERS)) && !ll_object_in(object, LL_OWNED_FAMILIES))
		return ll_member_borrow(object);
	return member;
}

enum ll_call { LL_ANYONES_CALL, LL_HOLDERS_CALL, LL_RUN_CALL, LL_MAPPED_CALL };

/* Takes over the caller's use of @object, and drops it if @member is an error. */
static inline struct ll_member *enter(struct ll_object *object, struct ll_member *member)
{
	if (IS_ERR(member)) {
		ll_object_unuse(object);
		return member;
	}
	ll_member_catch_up(member);
	WRITE_ONCE(member->activity, LL_CALLING);
	return member;
}

static __always_inline struct ll_member *begin(struct ll_client *client, u32 handle,
					       unsigned long families, enum ll_call call)
{
	struct ll_object *object = use(client, handle);
	struct ll_member *member;

	if (IS_ERR(object))
		return ERR_CAST(object);

	if (!ll_object_in(object, families) || ll_object_is_mirror(object) ||
	    !object->mapping == (call == LL_MAPPED_CALL))
		member = ERR_PTR(-EOPNOTSUPP);
	else if (call != LL_RUN_CALL &&
		 (object->config.context || object->kind_flags & LOCKLAB_KIND_RUN_ONLY))
		member = ERR_PTR(-ENOLCK);
	else if (call == LL_HOLDERS_CALL)
		member = find_holder(object);
	else
		member = call == LL_ANYONES_CALL ? find_or_visit(object) : find_or_join(object);
	return enter(object, member);
}

/**
 * ll_call_begin - start an operation that returns to userspace
 * @client: the open file
 * @handle: the object's
 * @families: those that have this operation, as LL_FAMILY() bits
 *
 * Return: the caller's member, until ll_call_end(); or an ERR_PTR().
 */
struct ll_member *ll_call_begin(struct ll_client *client, u32 handle, unsigned long families)
{
	return begin(client, handle, families, LL_ANYONES_CALL);
}

/* The same, for a caller that must hold the lock. A stranger takes up no slot. */
struct ll_member *ll_call_resume(struct ll_client *client, u32 handle, unsigned long families)
{
	return begin(client, handle, families, LL_HOLDERS_CALL);
}

/* The same for a run, which every family has. */
struct ll_member *ll_call_begin_run(struct ll_client *client, u32 handle)
{
	return begin(client, handle, ~0UL, LL_RUN_CALL);
}

/* The same for sleeping on a mapped lock, which has none of the calls above. */
struct ll_member *ll_call_begin_mapped(struct ll_client *client, u32 handle)
{
	return begin(client, handle, ~0UL, LL_MAPPED_CALL);
}

/* Another call on an object that the caller already uses; its handle may be gone. */
struct ll_member *ll_call_again(struct ll_object *object)
{
	refcount_inc(&object->users);
	return enter(object, find_or_join(object));
}
