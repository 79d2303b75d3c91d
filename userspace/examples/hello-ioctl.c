// SPDX-License-Identifier: GPL-2.0
/* What hello.c does, with no library: one ioctl for each step. */
#include <err.h>
#include <fcntl.h>
#include <sys/ioctl.h>

#include <linux/locklab.h>

int main(void)
{
	struct locklab_create create = { .kind = "ticket", .name = "hello-ioctl" };
	struct locklab_handle release = { 0 };
	struct locklab_wait wait = { 0 };
	int device, lock;

	device = open(LOCKLAB_DEVICE, O_RDWR);
	if (device < 0)
		err(1, "open " LOCKLAB_DEVICE);

	lock = ioctl(device, LOCKLAB_IOC_CREATE, &create);
	if (lock < 0)
		err(1, "create");

	wait.handle = lock;
	if (ioctl(device, LOCKLAB_IOC_LOCK, &wait))
		err(1, "lock");
	/* The critical section goes here. */
	release.handle = lock;
	if (ioctl(device, LOCKLAB_IOC_UNLOCK, &release))
		err(1, "unlock");
	return 0;
}
