// SPDX-License-Identifier: LGPL-2.1
#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "device.h"

static int device = -1;

static int open_device(void)
{
	int fd = open(LOCKLAB_DEVICE, O_RDWR | O_CLOEXEC), first = -1;

	if (fd < 0) {
		/* The ABI has its own meanings for these three. */
		if (errno == ENOENT || errno == ENODEV)
			errno = ENXIO;
		else if (errno == EPERM)
			errno = EACCES;
		return -1;
	}

	/* Handles belong to the open file, so racing threads must agree on one. */
	if (__atomic_compare_exchange_n(&device, &first, fd, false,
					__ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE))
		return fd;
	close(fd);
	return first;
}

int locklab_fd(void)
{
	int fd = __atomic_load_n(&device, __ATOMIC_ACQUIRE);

	return fd >= 0 ? fd : open_device();
}

bool locklab_is_open(void)
{
	return __atomic_load_n(&device, __ATOMIC_RELAXED) >= 0;
}

int locklab_call(unsigned long request, void *argument)
{
	int fd = locklab_fd();

	return fd < 0 ? -1 : ioctl(fd, request, argument);
}

int locklab_call_sized(unsigned long request, void *argument, size_t size)
{
	if (size > _IOC_SIZEMASK) {
		errno = E2BIG;
		return -1;
	}
	return locklab_call(_IOC(_IOC_DIR(request), _IOC_TYPE(request), _IOC_NR(request), size),
			    argument);
}
