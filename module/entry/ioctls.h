/* SPDX-License-Identifier: GPL-2.0 */
/* The handlers that device.c calls, with their arguments already copied in. */
#ifndef LOCKLAB_IOCTLS_H
#define LOCKLAB_IOCTLS_H

#include "call.h"

/* What we do not understand today must be refused, or it can never mean anything. */
static inline int ll_check(u32 flags, u32 known_flags, u32 reserved)
{
	if (flags & ~known_flags)
		return -EINVAL;
	return reserved ? -E2BIG : 0;
}

/* handles.c */
struct ll_client *ll_client_create(struct file *file);
void ll_client_destroy(struct ll_client *client);
long ll_ioctl_create(struct ll_client *client, const struct locklab_create *args);
long ll_ioctl_open(struct ll_client *client, const struct locklab_name *args);
long ll_ioctl_remove(const struct locklab_name *args);
long ll_ioctl_close(struct ll_client *client, const struct locklab_handle *args);

/* operations.c */
long ll_ioctl_lock(struct ll_client *client, const struct locklab_wait *args);
long ll_ioctl_unlock(struct ll_client *client, const struct locklab_handle *args);
long ll_ioctl_wait(struct ll_client *client, const struct locklab_wait *args);
long ll_ioctl_post(struct ll_client *client, const struct locklab_post *args);
long ll_ioctl_value(struct ll_client *client, struct locklab_value *args);
long ll_ioctl_arrive(struct ll_client *client, const struct locklab_wait *args);
long ll_ioctl_advance(struct ll_client *client, const struct locklab_handle *args);
long ll_ioctl_await(struct ll_client *client, const struct locklab_await *args);
long ll_ioctl_send(struct ll_client *client, const struct locklab_message *args);
long ll_ioctl_receive(struct ll_client *client, const struct locklab_message *args);
long ll_ioctl_run(struct ll_client *client, struct locklab_run *args);

/* conditions.c */
long ll_ioctl_cond_wait(struct ll_client *client, struct locklab_cond *args);
long ll_ioctl_cond_signal(struct ll_client *client, struct locklab_cond *args);

/* mapped.c */
int ll_mapped_mmap(struct ll_client *client, struct vm_area_struct *vma);
long ll_ioctl_futex_wait(struct ll_client *client, const struct locklab_futex *args);
long ll_ioctl_futex_wake(struct ll_client *client, const struct locklab_futex *args);

/* queries.c */
long ll_ioctl_info(struct locklab_info *info);
long ll_ioctl_kinds(const struct locklab_query *query);
long ll_ioctl_list(const struct locklab_query *query);
long ll_ioctl_stats(struct ll_client *client, const struct locklab_query *query);
long ll_ioctl_threads(struct ll_client *client, const struct locklab_query *query);
long ll_ioctl_mirror(struct ll_client *client, const struct locklab_mirror *args);
long ll_ioctl_reset(struct ll_client *client, const struct locklab_handle *args);

#endif /* LOCKLAB_IOCTLS_H */
