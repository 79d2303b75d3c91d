// SPDX-License-Identifier: GPL-2.0
/* /dev/locklab: copy the argument in, call its handler, copy it out. */
#include <linux/compat.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/nospec.h>
#include <linux/uaccess.h>

#include "compat.h"
#include "device.h"
#include "ioctls.h"
#include "mapping.h"
#include "uring.h"

union argument {
	struct locklab_info info;
	struct locklab_query query;
	struct locklab_create create;
	struct locklab_name name;
	struct locklab_handle handle;
	struct locklab_wait wait;
	struct locklab_post post;
	struct locklab_value value;
	struct locklab_await await;
	struct locklab_cond cond;
	struct locklab_message message;
	struct locklab_run run;
	struct locklab_futex futex;
};

#define COMMANDS(X)							\
	X(INFO,		ll_ioctl_info(&arg->info))			\
	X(KINDS,	ll_ioctl_kinds(&arg->query))			\
	X(CREATE,	ll_ioctl_create(client, &arg->create))		\
	X(OPEN,		ll_ioctl_open(client, &arg->name))		\
	X(REMOVE,	ll_ioctl_remove(&arg->name))			\
	X(CLOSE,	ll_ioctl_close(client, &arg->handle))		\
	X(LOCK,		ll_ioctl_lock(client, &arg->wait))		\
	X(UNLOCK,	ll_ioctl_unlock(client, &arg->handle))		\
	X(WAIT,		ll_ioctl_wait(client, &arg->wait))		\
	X(POST,		ll_ioctl_post(client, &arg->post))		\
	X(VALUE,	ll_ioctl_value(client, &arg->value))		\
	X(RUN,		ll_ioctl_run(client, &arg->run))		\
	X(LIST,		ll_ioctl_list(&arg->query))			\
	X(STATS,	ll_ioctl_stats(client, &arg->query))		\
	X(THREADS,	ll_ioctl_threads(client, &arg->query))		\
	X(RESET,	ll_ioctl_reset(client, &arg->handle))		\
	X(COND_WAIT,	ll_ioctl_cond_wait(client, &arg->cond))		\
	X(COND_SIGNAL,	ll_ioctl_cond_signal(client, &arg->cond))	\
	X(ARRIVE,	ll_ioctl_arrive(client, &arg->wait))		\
	X(ADVANCE,	ll_ioctl_advance(client, &arg->handle))		\
	X(AWAIT,	ll_ioctl_await(client, &arg->await))		\
	X(SEND,		ll_ioctl_send(client, &arg->message))		\
	X(RECEIVE,	ll_ioctl_receive(client, &arg->message))	\
	X(FUTEX_WAIT,	ll_ioctl_futex_wait(client, &arg->futex))	\
	X(FUTEX_WAKE,	ll_ioctl_futex_wake(client, &arg->futex))

#define NUMBER(name, call)	[_IOC_NR(LOCKLAB_IOC_##name)] = LOCKLAB_IOC_##name,
#define CASE(name, call)	case _IOC_NR(LOCKLAB_IOC_##name): result = (call); break;

/* The command as we know it, whatever size the caller gave it; or 0. */
static unsigned int known_command(unsigned int command)
{
	static const unsigned int commands[] = { COMMANDS(NUMBER) };
	unsigned int nr = _IOC_NR(command), known;

	if (nr >= ARRAY_SIZE(commands))
		return 0;
	known = commands[array_index_nospec(nr, ARRAY_SIZE(commands))];
	return (known ^ command) & ~IOCSIZE_MASK ? 0 : known;
}

static long dispatch(struct ll_client *client, unsigned int command, union argument *arg)
{
	long result = -ENOTTY;

	switch (_IOC_NR(command)) {
	COMMANDS(CASE)
	}
	return result;
}

static long device_ioctl(struct file *file, unsigned int command, unsigned long address)
{
	unsigned int known = known_command(command);
	size_t size = min_t(size_t, _IOC_SIZE(known), sizeof(union argument));
	void __user *user = (void __user *)address;
	bool answers = _IOC_DIR(known) & _IOC_READ;
	union argument arg;
	long result;

	if (!known)
		return -ENOTTY;
	if (_IOC_SIZE(command) < size)
		return -EINVAL;

	if (_IOC_DIR(known) & _IOC_WRITE) {
		result = copy_struct_from_user(&arg, size, user, _IOC_SIZE(command));
		if (result)
			return result;
		/* Find out now, while nothing has changed, if we could not answer. */
		if (answers && copy_to_user(user, &arg, size))
			return -EFAULT;
	} else if (clear_user(user, _IOC_SIZE(command))) {
		return -EFAULT;
	}

	result = dispatch(file->private_data, known, &arg);
	if (answers && copy_to_user(user, &arg, size))
		return -EFAULT;
	return result;
}

static int device_mmap(struct file *file, struct vm_area_struct *vma)
{
	return ll_mapping_map(file->private_data, vma);
}

static int device_open(struct inode *inode, struct file *file)
{
	file->private_data = ll_client_create();
	return file->private_data ? nonseekable_open(inode, file) : -ENOMEM;
}

static int device_release(struct inode *inode, struct file *file)
{
	ll_client_destroy(file->private_data);
	return 0;
}

static const struct file_operations device_fops = {
	.owner		= THIS_MODULE,
	.open		= device_open,
	.release	= device_release,
	.unlocked_ioctl	= device_ioctl,
	.compat_ioctl	= compat_ptr_ioctl,
	.mmap		= device_mmap,
#ifdef HAVE_URING
	.uring_cmd	= ll_uring_cmd,
#endif
};

static struct miscdevice device = {
	.minor	= MISC_DYNAMIC_MINOR,
	.name	= "locklab",
	.fops	= &device_fops,
	.mode	= 0600,
};

int __init ll_device_init(void)
{
	return misc_register(&device);
}

void ll_device_exit(void)
{
	misc_deregister(&device);
}
