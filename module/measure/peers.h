/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What the kernel's own locks declare. It stands apart from their operations
 * so that `locklab kinds` can list them where there is no module.
 */
#ifndef LOCKLAB_PEERS_H
#define LOCKLAB_PEERS_H

#define LL_PEER		(LOCKLAB_KIND_PEER | LOCKLAB_KIND_RUN_ONLY)

#define LL_KERNEL_SPINLOCK						\
	.name		= "kernel-spinlock",				\
	.summary	= "The kernel's raw_spinlock_t, for comparison", \
	.claims		= LL_DEADLOCK_FREE_LOCK,			\
	.flags		= LL_PEER | LOCKLAB_KIND_IRQ_SAFE,		\
	.context	= LOCKLAB_CONTEXT_PREEMPT

#define LL_KERNEL_MUTEX							\
	.name		= "kernel-mutex",				\
	.summary	= "The kernel's struct mutex, for comparison",	\
	.claims		= LL_DEADLOCK_FREE_LOCK,			\
	.flags		= LL_PEER

#define LL_KERNEL_RTMUTEX						\
	.name		= "kernel-rtmutex",				\
	.summary	= "The kernel's struct rt_mutex, with priority inheritance", \
	.claims		= LL_DEADLOCK_FREE_LOCK,			\
	.flags		= LL_PEER

#define LL_KERNEL_SEMAPHORE						\
	.name		= "kernel-semaphore",				\
	.summary	= "The kernel's struct semaphore, for comparison", \
	.family		= LOCKLAB_FAMILY_SEMAPHORE,			\
	.claims		= LL_FIFO_LOCK,					\
	.flags		= LL_PEER

#define LL_KERNEL_RWSEM							\
	.name		= "kernel-rwsem",				\
	.summary	= "The kernel's struct rw_semaphore, for comparison", \
	.family		= LOCKLAB_FAMILY_RWLOCK,			\
	.claims		= LL_DEADLOCK_FREE_LOCK,			\
	.flags		= LL_PEER

/* Initializes an array of struct ll_kind, with no operations. */
#define LL_KERNEL_PEERS							\
	{ LL_KERNEL_SPINLOCK }, { LL_KERNEL_MUTEX }, { LL_KERNEL_RTMUTEX }, \
	{ LL_KERNEL_SEMAPHORE }, { LL_KERNEL_RWSEM }

#endif /* LOCKLAB_PEERS_H */
