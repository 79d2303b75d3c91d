// SPDX-License-Identifier: GPL-2.0
/* /dev/locklab: copy the argument in, call its handler, copy it out. */
#include <linux/compat.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/nospec.h>
#include <linux/uaccess.h>

#include "compat/compat.h"
#include "device.h"
#include "ioctls.h"
#include "uring.h"

union ll_argument {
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
	struct locklab_mirror mirror;
};

/* In the order of their numbers. */
static const unsigned int commands[] = {
	LOCKLAB_IOC_INFO, LOCKLAB_IOC_KINDS, LOCKLAB_IOC_CREATE,
	LOCKLAB_IOC_OPEN, LOCKLAB_IOC_REMOVE, LOCKLAB_IOC_CLOSE,
	LOCKLAB_IOC_LOCK, LOCKLAB_IOC_UNLOCK, LOCKLAB_IOC_WAIT,
	LOCKLAB_IOC_POST, LOCKLAB_IOC_VALUE, LOCKLAB_IOC_RUN,
	LOCKLAB_IOC_LIST, LOCKLAB_IOC_STATS, LOCKLAB_IOC_THREADS,
	LOCKLAB_IOC_RESET, LOCKLAB_IOC_COND_WAIT, LOCKLAB_IOC_COND_SIGNAL,
	LOCKLAB_IOC_ARRIVE, LOCKLAB_IOC_ADVANCE, LOCKLAB_IOC_AWAIT,
	LOCKLAB_IOC_SEND, LOCKLAB_IOC_RECEIVE, LOCKLAB_IOC_FUTEX_WAIT,
	LOCKLAB_IOC_FUTEX_WAKE, LOCKLAB_IOC_MIRROR,
};

/* The command as we know it, whatever size the caller gave it; or 0. */
static unsigned int known_command(unsigned int command)
{
	unsigned int nr = _IOC_NR(command), known;

	if (nr >= ARRAY_SIZE(commands))
		return 0;
	known = commands[array_index_nospec(nr, ARRAY_SIZE(commands))];
	return (known ^ command) & ~IOCSIZE_MASK ? 0 : known;
}

static long dispatch(struct ll_client *client, unsigned int command, union ll_argument *arg)
{
	switch (command) {
	case LOCKLAB_IOC_INFO:
		return ll_ioctl_info(&arg->info);
	case LOCKLAB_IOC_KINDS:
		return ll_ioctl_kinds(&arg->query);
	case LOCKLAB_IOC_CREATE:
		return ll_ioctl_create(client, &arg->create);
	case LOCKLAB_IOC_OPEN:
		return ll_ioctl_open(client, &arg->name);
	case LOCKLAB_IOC_REMOVE:
		return ll_ioctl_remove(&arg->name);
	case LOCKLAB_IOC_CLOSE:
		return ll_ioctl_close(client, &arg->handle);
	case LOCKLAB_IOC_LOCK:
		return ll_ioctl_lock(client, &arg->wait);
	case LOCKLAB_IOC_UNLOCK:
		return ll_ioctl_unlock(client, &arg->handle);
	case LOCKLAB_IOC_WAIT:
		return ll_ioctl_wait(client, &arg->wait);
	case LOCKLAB_IOC_POST:
		return ll_ioctl_post(client, &arg->post);
	case LOCKLAB_IOC_VALUE:
		return ll_ioctl_value(client, &arg->value);
	case LOCKLAB_IOC_RUN:
		return ll_ioctl_run(client, &arg->run);
	case LOCKLAB_IOC_LIST:
		return ll_ioctl_list(&arg->query);
	case LOCKLAB_IOC_STATS:
		return ll_ioctl_stats(client, &arg->query);
	case LOCKLAB_IOC_THREADS:
		return ll_ioctl_threads(client, &arg->query);
	case LOCKLAB_IOC_RESET:
		return ll_ioctl_reset(client, &arg->handle);
	case LOCKLAB_IOC_COND_WAIT:
		return ll_ioctl_cond_wait(client, &arg->cond);
	case LOCKLAB_IOC_COND_SIGNAL:
		return ll_ioctl_cond_signal(client, &arg->cond);
	case LOCKLAB_IOC_ARRIVE:
		return ll_ioctl_arrive(client, &arg->wait);
	case LOCKLAB_IOC_ADVANCE:
		return ll_ioctl_advance(client, &arg->handle);
	case LOCKLAB_IOC_AWAIT:
		return ll_ioctl_await(client, &arg->await);
	case LOCKLAB_IOC_SEND:
		return ll_ioctl_send(client, &arg->message);
	case LOCKLAB_IOC_RECEIVE:
		return ll_ioctl_receive(client, &arg->message);
	case LOCKLAB_IOC_FUTEX_WAIT:
		return ll_ioctl_futex_wait(client, &arg->futex);
	case LOCKLAB_IOC_FUTEX_WAKE:
		return ll_ioctl_futex_wake(client, &arg->futex);
	case LOCKLAB_IOC_MIRROR:
		return ll_ioctl_mirror(client, &arg->mirror);
	}
	return -ENOTTY;
}

static noinline long any_ioctl(struct ll_client *client, unsigned int command, void __user *user)
{
	unsigned int known = known_command(command);
	size_t size = min_t(size_t, _IOC_SIZE(known), sizeof(union ll_argument));
	bool answers = _IOC_DIR(known) & _IOC_READ;
	union ll_argument arg;
	long result;

	if (!known)
		return -ENOTTY;
	/* Once a struct grows, its first size must stay good enough here and below. */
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

	result = dispatch(client, known, &arg);
	if (answers && copy_to_user(user, &arg, size))
		return -EFAULT;
	return result;
}

#define ll_fetch(arg, user)	(copy_from_user(&(arg), user, sizeof(arg)) ? -EFAULT : 0)

/*
 * Programs make these four in loops. With their sizes known, the copy is spared
 * the checks of CONFIG_HARDENED_USERCOPY, which cost more than a lock does.
 */
static long device_ioctl(struct file *file, unsigned int command, unsigned long address)
{
	struct ll_client *client = file->private_data;
	void __user *user = (void __user *)address;
	struct locklab_handle handle;
	struct locklab_wait wait;
	struct locklab_post post;

	switch (command) {
	case LOCKLAB_IOC_LOCK:
		return ll_fetch(wait, user) ?: ll_ioctl_lock(client, &wait);
	case LOCKLAB_IOC_UNLOCK:
		return ll_fetch(handle, user) ?: ll_ioctl_unlock(client, &handle);
	case LOCKLAB_IOC_WAIT:
		return ll_fetch(wait, user) ?: ll_ioctl_wait(client, &wait);
	case LOCKLAB_IOC_POST:
		return ll_fetch(post, user) ?: ll_ioctl_post(client, &post);
	}
	return any_ioctl(client, command, user);
}

static int device_mmap(struct file *file, struct vm_area_struct *vma)
{
	return ll_mapped_mmap(file->private_data, vma);
}

static int device_open(struct inode *inode, struct file *file)
{
	file->private_data = ll_client_create(file);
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
