// SPDX-License-Identifier: GPL-2.0
/* The ioctls that ask about the module and its objects. */
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "compat/compat.h"
#include "core/parameters.h"
#include "measure/declaration.h"
#include "object/kinds.h"
#include "object/reference.h"
#include "object/registry.h"
#include "object/report.h"
#include "debugfs.h"
#include "ioctls.h"

/* Far more than any item will grow to, and little enough to clear quickly. */
#define LL_MAX_ITEM_SIZE	65536

long ll_ioctl_info(struct locklab_info *info)
{
	*info = (struct locklab_info) {
		.abi_version		= LOCKLAB_ABI_VERSION,
		.max_objects		= READ_ONCE(ll_max_objects),
		.max_name		= LOCKLAB_NAME_SIZE - 1,
		.max_object_threads	= LL_MAX_THREADS,
		.max_run_threads	= LL_MAX_RUN_THREADS,
		.max_slots		= LL_MAX_SLOTS,
		.max_atomic_ns		= READ_ONCE(ll_max_atomic_ns),
		.max_irq_rate_hz	= READ_ONCE(ll_max_irq_rate_hz),
		.max_finished		= LL_MAX_FINISHED,
		.max_value		= LL_MAX_VALUE,
		.max_conditions		= LL_MAX_CONDITIONS,
		.max_capacity		= LL_MAX_CAPACITY,
		.max_message_size	= LL_MAX_MESSAGE_SIZE,
		.default_spin_ns	= LL_DEFAULT_SPIN_NS,
	};
	if (ll_debugfs_exists())
		info->features |= LOCKLAB_FEATURE_DEBUGFS;
	if (num_possible_cpus() == 1)
		info->features |= LOCKLAB_FEATURE_UNIPROCESSOR;
	info->features |= LL_URING_FEATURES;
	return 0;
}

/* A query about one object names it in one way; any other names none. */
static int check_query(const struct locklab_query *query, bool about_one)
{
	if (query->flags || !query->item_size || query->item_size > LL_MAX_ITEM_SIZE)
		return -EINVAL;
	if (about_one)
		return query->handle && query->id ? -EINVAL : 0;
	return query->handle || query->id ? -EINVAL : 0;
}

static int put_item(const struct locklab_query *query, u32 index, const void *item, size_t size)
{
	void __user *to = u64_to_user_ptr(query->items + (u64)index * query->item_size);

	size = min_t(size_t, size, query->item_size);
	if (copy_to_user(to, item, size) || clear_user(to + size, query->item_size - size))
		return -EFAULT;
	cond_resched();
	return 0;
}

long ll_ioctl_kinds(const struct locklab_query *query)
{
	int err = check_query(query, false);
	struct locklab_kind kind;
	long n;

	for (n = 0; !err && n < query->count && ll_kind_at(query->start + n, &kind); n++)
		err = put_item(query, n, &kind, sizeof(kind));
	return err ?: n;
}

long ll_ioctl_list(const struct locklab_query *query)
{
	int err = check_query(query, false);
	u64 id = query->start;
	long n = 0;

	while (!err && n < query->count && !fatal_signal_pending(current)) {
		struct ll_object *object = ll_registry_next(id);
		struct locklab_object description;

		if (!object)
			break;
		ll_object_describe(object, &description);
		if (ll_object_is_mine(object))
			err = put_item(query, n++, &description, sizeof(description));
		ll_object_put(object);
		id = description.id + 1;
		cond_resched();
	}
	return err ?: n;
}

static struct ll_object *find_by_id(u64 id)
{
	struct ll_object *object = ll_registry_next(id);
	int err;

	if (!object)
		return ERR_PTR(-ENOENT);
	if (object->description.id != id)
		err = -ENOENT;
	else if (!ll_object_is_mine(object))
		err = -EACCES;
	else
		return object;
	ll_object_put(object);
	return ERR_PTR(err);
}

static struct ll_report *take_report(struct ll_client *client, const struct locklab_query *query)
{
	int err = check_query(query, true);
	struct ll_report *report;
	struct ll_object *object;

	if (err)
		return ERR_PTR(err);
	object = query->id ? find_by_id(query->id) : ll_client_get(client, query->handle);
	if (IS_ERR(object))
		return ERR_CAST(object);
	report = ll_report_take(object);
	ll_object_put(object);
	return report;
}

static long put_items(const struct locklab_query *query, const void *items, size_t size, u32 count)
{
	int err = 0;
	long n;

	if (query->start >= count)
		return 0;
	for (n = 0; !err && n < query->count && query->start + n < count; n++)
		err = put_item(query, n, items + (query->start + n) * size, size);
	return err ?: n;
}

long ll_ioctl_stats(struct ll_client *client, const struct locklab_query *query)
{
	struct ll_report *report = take_report(client, query);
	long result;

	if (IS_ERR(report))
		return PTR_ERR(report);
	result = put_items(query, &report->stats, sizeof(report->stats), 1);
	kvfree(report);
	return result;
}

long ll_ioctl_threads(struct ll_client *client, const struct locklab_query *query)
{
	struct ll_report *report = take_report(client, query);
	long result;

	if (IS_ERR(report))
		return PTR_ERR(report);
	result = put_items(query, report->threads, sizeof(*report->threads), report->stats.threads);
	kvfree(report);
	return result;
}

long ll_ioctl_mirror(struct ll_client *client, const struct locklab_mirror *args)
{
	int err = ll_check(args->flags, 0, args->reserved);
	struct ll_object *object;

	if (err)
		return err;
	object = ll_client_use(client, args->handle);
	if (IS_ERR(object))
		return PTR_ERR(object);
	err = ll_object_is_mirror(object) ? ll_report_mirror(object, args) : -EOPNOTSUPP;
	ll_object_unuse(object);
	return err;
}

long ll_ioctl_reset(struct ll_client *client, const struct locklab_handle *args)
{
	struct ll_object *object;
	int err;

	if (args->flags)
		return -EINVAL;
	object = ll_client_use(client, args->handle);
	if (IS_ERR(object))
		return PTR_ERR(object);
	err = ll_report_reset(object);
	ll_object_unuse(object);
	return err;
}
