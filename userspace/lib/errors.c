// SPDX-License-Identifier: LGPL-2.1
/* A sentence for each errno of docs/abi.md: the cause, then the cure. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "device.h"

static const struct {
	int error;
	const char *cause_and_cure;
} sentences[] = {
	{ ENXIO,
	  "There is no /dev/locklab, as the module is not loaded. Use a guest (locklab-vm), or see 'locklab doctor'." },
	{ ENOTTY,
	  "The loaded module does not know this call. Load the one that was built with this library." },
	{ EFAULT,
	  "A pointer leads to memory that the program may not use. Check the buffer and its size." },
	{ EINVAL,
	  "An argument is unknown, missing, or not for this kind. Zero the struct, and set only what the kind uses." },
	{ E2BIG,
	  "A reserved field is not zero. Zero the struct before filling it in." },
	{ ENODEV,
	  "The module has no such kind. 'locklab kinds' lists them." },
	{ EBADF,
	  "This process has no such handle. Check that the create or open worked, and that it is not closed." },
	{ ENOENT,
	  "No object has this name or id. Create it as shared first; 'locklab stats' lists what there is." },
	{ EEXIST,
	  "A shared object already has this name. Open that one, remove it, or choose another name." },
	{ EACCES,
	  "The object is another user's. Act as that user or as root, or choose another name." },
	{ ENAMETOOLONG,
	  "The name is longer than 63 bytes. Shorten it." },
	{ EILSEQ,
	  "The name is not UTF-8, or has a control character. Use printable text." },
	{ EOPNOTSUPP,
	  "The kind has no such operation or context, or an interrupt cannot use it. Choose another from 'locklab kinds'." },
	{ ENOLCK,
	  "This kind or context exists only inside runs, and cannot be held across a system call: its waiters cannot leave, or it keeps a kernel lock or the CPU. Use 'locklab run', or a plain lock." },
	{ EBUSY,
	  "The lock is held. Try again later, or wait for it." },
	{ EAGAIN,
	  "The call would have had to wait. Try again later, or use the form that waits." },
	{ ETIMEDOUT,
	  "The deadline came first. Allow longer, or see who is in the way with 'locklab stats'." },
	{ EINTR,
	  "A Unix signal ended the wait. Call again, or give the handler SA_RESTART." },
	{ EIDRM,
	  "The object has been closed or removed. End it only once its users are done." },
	{ EOWNERDEAD,
	  "The last owner died holding the lock, and you hold it now. Repair the data, then unlock as usual." },
	{ EPERM,
	  "This thread does not hold the lock. Lock it first, in the same thread." },
	{ EDEADLK,
	  "Deadlock: this thread holds the lock already, or the wait would close a cycle, or a whole run is stuck. Take each lock once, and all in one order." },
	{ EOVERFLOW,
	  "The semaphore's value would exceed its maximum. Use fewer permits, or raise the maximum if the kind allows." },
	{ EMSGSIZE,
	  "The message or mailbox is too large, or the buffer is smaller than the mailbox's message_size. Make the sizes agree." },
	{ EALREADY,
	  "Another run is using the object, and this one cannot join. Let it end, or use a new object." },
	{ ECANCELED,
	  "The wait was cancelled, or another thread left before the run began. Find out why, then start again." },
	{ ENOTRECOVERABLE,
	  "The kind's code broke the rules for algorithms. Read how in dmesg, mend it, and use a new object." },
	{ EDQUOT,
	  "You have as many objects as one user may. Close or remove some, or raise the module's max_objects." },
	{ EMFILE,
	  "The process has as many handles, or open files, as it may. Close those that it is done with." },
	{ ESTALE,
	  "The io_uring entry had already been reused when the kernel came to read it. Submit it again." },
	{ EUSERS,
	  "That is one thread too many for this kind. Use fewer; 'locklab kinds' gives each limit." },
	{ ERANGE,
	  "The hold is too long for interrupts or preemption to stay off. Shorten it, or raise the module's max_atomic_ns." },
	{ ENOSPC,
	  "The machine's interrupt timers would fire too often. Lower the rate, or raise the module's max_irq_rate_hz." },
	{ ENOMEM,
	  "There is no memory left, here or in your cgroup. Close some objects, or raise the limit." },
	{}
};

const char *locklab_strerror(int error)
{
	if (error == EACCES && !locklab_is_open())
		return "You may not open " LOCKLAB_DEVICE ". Be root, or see 'locklab doctor'.";

	for (size_t i = 0; sentences[i].error; i++)
		if (sentences[i].error == error)
			return sentences[i].cause_and_cure;
	return strerror(error);
}

void locklab_perror(const char *prefix)
{
	int error = errno;

	if (prefix && *prefix)
		fprintf(stderr, "%s: %s\n", prefix, locklab_strerror(error));
	else
		fprintf(stderr, "%s\n", locklab_strerror(error));
	errno = error;
}
