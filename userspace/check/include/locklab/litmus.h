/* SPDX-License-Identifier: GPL-2.0 */
/* What the program that is made from a litmus test needs, beyond the usual words. */
#ifndef LOCKLAB_LITMUS_H
#define LOCKLAB_LITMUS_H

#include <locklab/program.h>

/* An address that depends on a load. The fence gives the order that the dependency would. */
#define AFTER_LOADS(address)	({ long *__p = (long *)(address); smp_rmb(); __p; })

/* Publishes what the pointer leads to. */
#define ASSIGN_POINTER(x, v)	smp_store_release(&(x), v)

/*
 * The kernel's model promises more of a lock than an acquire: everyone sees the
 * stores of one critical section before those of the next. Hence the fence,
 * if the test has more than one.
 */
#define SPIN_TRYLOCK(p)		(cmpxchg_acquire(p, 0, 1) ? 0 : (SEVERAL_LOCKS ? smp_wmb() : barrier(), 1))
#define SPIN_LOCK(p)		({ while (!SPIN_TRYLOCK(p)) cpu_relax(); })
/* Pairs with the acquire above. */
#define SPIN_UNLOCK(p)		smp_store_release(p, 0)
#define SPIN_IS_LOCKED(p)	READ_ONCE(*(p))

#endif /* LOCKLAB_LITMUS_H */
