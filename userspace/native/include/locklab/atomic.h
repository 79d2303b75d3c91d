/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1 */
/*
 * The kernel's atomic updates, for the two platforms in userspace. As in the
 * kernel, one with a result and no suffix is fully ordered, and one with no
 * result is not ordered at all. The platform defines what these rest on:
 *
 *	ll_xchg(), ll_cmpxchg(), ll_try_cmpxchg()
 *	ll_fetch(), which returns the old value, and ll_return(), the new one
 *
 * All are macros, so that a trace shows the caller's line.
 */
#ifndef LOCKLAB_ATOMIC_H
#define LOCKLAB_ATOMIC_H

#define xchg(p, v)				ll_xchg(p, v, LL_FULL)
#define xchg_acquire(p, v)			ll_xchg(p, v, LL_ACQUIRE)
#define xchg_release(p, v)			ll_xchg(p, v, LL_RELEASE)
#define xchg_relaxed(p, v)			ll_xchg(p, v, LL_RELAXED)
#define cmpxchg(p, o, n)			ll_cmpxchg(p, o, n, LL_FULL)
#define cmpxchg_acquire(p, o, n)		ll_cmpxchg(p, o, n, LL_ACQUIRE)
#define cmpxchg_release(p, o, n)		ll_cmpxchg(p, o, n, LL_RELEASE)
#define cmpxchg_relaxed(p, o, n)		ll_cmpxchg(p, o, n, LL_RELAXED)
#define try_cmpxchg(p, o, n)			ll_try_cmpxchg(p, o, n, LL_FULL)
#define try_cmpxchg_acquire(p, o, n)		ll_try_cmpxchg(p, o, n, LL_ACQUIRE)
#define try_cmpxchg_release(p, o, n)		ll_try_cmpxchg(p, o, n, LL_RELEASE)
#define try_cmpxchg_relaxed(p, o, n)		ll_try_cmpxchg(p, o, n, LL_RELAXED)

struct ll_atomic {
	int counter;
};

#define atomic_t	struct ll_atomic
#define ATOMIC_INIT(i)	{ (i) }

#define atomic_read(v)				READ_ONCE((v)->counter)
#define atomic_set(v, i)			WRITE_ONCE((v)->counter, i)
/* Later accesses stay after the load. */
#define atomic_read_acquire(v)			smp_load_acquire(&(v)->counter)
/* Earlier accesses stay before the store. */
#define atomic_set_release(v, i)		smp_store_release(&(v)->counter, i)
#define atomic_cond_read_acquire(v, c)		smp_cond_load_acquire(&(v)->counter, c)
#define atomic_cond_read_relaxed(v, c)		smp_cond_load_relaxed(&(v)->counter, c)

#define atomic_add(i, v)			((void)atomic_fetch_add_relaxed(i, v))
#define atomic_sub(i, v)			((void)atomic_fetch_sub_relaxed(i, v))
#define atomic_and(i, v)			((void)atomic_fetch_and_relaxed(i, v))
#define atomic_or(i, v)				((void)atomic_fetch_or_relaxed(i, v))
#define atomic_xor(i, v)			((void)atomic_fetch_xor_relaxed(i, v))
#define atomic_andnot(i, v)			((void)atomic_fetch_andnot_relaxed(i, v))
#define atomic_inc(v)				atomic_add(1, v)
#define atomic_dec(v)				atomic_sub(1, v)

#define atomic_fetch_add(i, v)			ll_fetch(ADD, &(v)->counter, i, LL_FULL)
#define atomic_fetch_add_acquire(i, v)		ll_fetch(ADD, &(v)->counter, i, LL_ACQUIRE)
#define atomic_fetch_add_release(i, v)		ll_fetch(ADD, &(v)->counter, i, LL_RELEASE)
#define atomic_fetch_add_relaxed(i, v)		ll_fetch(ADD, &(v)->counter, i, LL_RELAXED)
#define atomic_fetch_sub(i, v)			ll_fetch(SUB, &(v)->counter, i, LL_FULL)
#define atomic_fetch_sub_acquire(i, v)		ll_fetch(SUB, &(v)->counter, i, LL_ACQUIRE)
#define atomic_fetch_sub_release(i, v)		ll_fetch(SUB, &(v)->counter, i, LL_RELEASE)
#define atomic_fetch_sub_relaxed(i, v)		ll_fetch(SUB, &(v)->counter, i, LL_RELAXED)
#define atomic_fetch_and(i, v)			ll_fetch(AND, &(v)->counter, i, LL_FULL)
#define atomic_fetch_and_acquire(i, v)		ll_fetch(AND, &(v)->counter, i, LL_ACQUIRE)
#define atomic_fetch_and_release(i, v)		ll_fetch(AND, &(v)->counter, i, LL_RELEASE)
#define atomic_fetch_and_relaxed(i, v)		ll_fetch(AND, &(v)->counter, i, LL_RELAXED)
#define atomic_fetch_or(i, v)			ll_fetch(OR, &(v)->counter, i, LL_FULL)
#define atomic_fetch_or_acquire(i, v)		ll_fetch(OR, &(v)->counter, i, LL_ACQUIRE)
#define atomic_fetch_or_release(i, v)		ll_fetch(OR, &(v)->counter, i, LL_RELEASE)
#define atomic_fetch_or_relaxed(i, v)		ll_fetch(OR, &(v)->counter, i, LL_RELAXED)
#define atomic_fetch_xor(i, v)			ll_fetch(XOR, &(v)->counter, i, LL_FULL)
#define atomic_fetch_xor_acquire(i, v)		ll_fetch(XOR, &(v)->counter, i, LL_ACQUIRE)
#define atomic_fetch_xor_release(i, v)		ll_fetch(XOR, &(v)->counter, i, LL_RELEASE)
#define atomic_fetch_xor_relaxed(i, v)		ll_fetch(XOR, &(v)->counter, i, LL_RELAXED)
#define atomic_fetch_andnot(i, v)		ll_fetch(AND, &(v)->counter, ll_not(v, i), LL_FULL)
#define atomic_fetch_andnot_acquire(i, v)	ll_fetch(AND, &(v)->counter, ll_not(v, i), LL_ACQUIRE)
#define atomic_fetch_andnot_release(i, v)	ll_fetch(AND, &(v)->counter, ll_not(v, i), LL_RELEASE)
#define atomic_fetch_andnot_relaxed(i, v)	ll_fetch(AND, &(v)->counter, ll_not(v, i), LL_RELAXED)
#define atomic_fetch_inc(v)			ll_fetch(ADD, &(v)->counter, 1, LL_FULL)
#define atomic_fetch_inc_acquire(v)		ll_fetch(ADD, &(v)->counter, 1, LL_ACQUIRE)
#define atomic_fetch_inc_release(v)		ll_fetch(ADD, &(v)->counter, 1, LL_RELEASE)
#define atomic_fetch_inc_relaxed(v)		ll_fetch(ADD, &(v)->counter, 1, LL_RELAXED)
#define atomic_fetch_dec(v)			ll_fetch(SUB, &(v)->counter, 1, LL_FULL)
#define atomic_fetch_dec_acquire(v)		ll_fetch(SUB, &(v)->counter, 1, LL_ACQUIRE)
#define atomic_fetch_dec_release(v)		ll_fetch(SUB, &(v)->counter, 1, LL_RELEASE)
#define atomic_fetch_dec_relaxed(v)		ll_fetch(SUB, &(v)->counter, 1, LL_RELAXED)
#define ll_not(v, i)				(~(typeof((v)->counter))(i))

#define atomic_add_return(i, v)			ll_return(ADD, &(v)->counter, i, LL_FULL)
#define atomic_add_return_acquire(i, v)		ll_return(ADD, &(v)->counter, i, LL_ACQUIRE)
#define atomic_add_return_release(i, v)		ll_return(ADD, &(v)->counter, i, LL_RELEASE)
#define atomic_add_return_relaxed(i, v)		ll_return(ADD, &(v)->counter, i, LL_RELAXED)
#define atomic_sub_return(i, v)			ll_return(SUB, &(v)->counter, i, LL_FULL)
#define atomic_sub_return_acquire(i, v)		ll_return(SUB, &(v)->counter, i, LL_ACQUIRE)
#define atomic_sub_return_release(i, v)		ll_return(SUB, &(v)->counter, i, LL_RELEASE)
#define atomic_sub_return_relaxed(i, v)		ll_return(SUB, &(v)->counter, i, LL_RELAXED)
#define atomic_inc_return(v)			ll_return(ADD, &(v)->counter, 1, LL_FULL)
#define atomic_inc_return_acquire(v)		ll_return(ADD, &(v)->counter, 1, LL_ACQUIRE)
#define atomic_inc_return_release(v)		ll_return(ADD, &(v)->counter, 1, LL_RELEASE)
#define atomic_inc_return_relaxed(v)		ll_return(ADD, &(v)->counter, 1, LL_RELAXED)
#define atomic_dec_return(v)			ll_return(SUB, &(v)->counter, 1, LL_FULL)
#define atomic_dec_return_acquire(v)		ll_return(SUB, &(v)->counter, 1, LL_ACQUIRE)
#define atomic_dec_return_release(v)		ll_return(SUB, &(v)->counter, 1, LL_RELEASE)
#define atomic_dec_return_relaxed(v)		ll_return(SUB, &(v)->counter, 1, LL_RELAXED)

#define atomic_xchg(v, i)			ll_xchg(&(v)->counter, i, LL_FULL)
#define atomic_xchg_acquire(v, i)		ll_xchg(&(v)->counter, i, LL_ACQUIRE)
#define atomic_xchg_release(v, i)		ll_xchg(&(v)->counter, i, LL_RELEASE)
#define atomic_xchg_relaxed(v, i)		ll_xchg(&(v)->counter, i, LL_RELAXED)
#define atomic_cmpxchg(v, o, n)			ll_cmpxchg(&(v)->counter, o, n, LL_FULL)
#define atomic_cmpxchg_acquire(v, o, n)		ll_cmpxchg(&(v)->counter, o, n, LL_ACQUIRE)
#define atomic_cmpxchg_release(v, o, n)		ll_cmpxchg(&(v)->counter, o, n, LL_RELEASE)
#define atomic_cmpxchg_relaxed(v, o, n)		ll_cmpxchg(&(v)->counter, o, n, LL_RELAXED)
#define atomic_try_cmpxchg(v, o, n)		ll_try_cmpxchg(&(v)->counter, o, n, LL_FULL)
#define atomic_try_cmpxchg_acquire(v, o, n)	ll_try_cmpxchg(&(v)->counter, o, n, LL_ACQUIRE)
#define atomic_try_cmpxchg_release(v, o, n)	ll_try_cmpxchg(&(v)->counter, o, n, LL_RELEASE)
#define atomic_try_cmpxchg_relaxed(v, o, n)	ll_try_cmpxchg(&(v)->counter, o, n, LL_RELAXED)

#define atomic_sub_and_test(i, v)		ll_truth(atomic_sub_return(i, v) == 0)
#define atomic_dec_and_test(v)			ll_truth(atomic_dec_return(v) == 0)
#define atomic_inc_and_test(v)			ll_truth(atomic_inc_return(v) == 0)
#define atomic_add_negative(i, v)		ll_truth(atomic_add_return(i, v) < 0)

/* Adds @i, unless @refused is true of __old. Returns the old value either way. */
#define ll_add_unless(v, i, refused) ({						\
	typeof(&(v)->counter) __counter = &(v)->counter;			\
	typeof((v)->counter) __old = READ_ONCE(*__counter), __addend = (i);	\
										\
	while (!(refused) && !try_cmpxchg(__counter, &__old, (u64)__old + __addend)) \
		continue;							\
	__old;									\
})

#define atomic_fetch_add_unless(v, i, u) ({					\
	typeof((v)->counter) __unless = (u);					\
										\
	ll_add_unless(v, i, __old == __unless);					\
})

#define atomic_add_unless(v, i, u) ({						\
	typeof((v)->counter) __unless = (u);					\
										\
	ll_add_unless(v, i, __old == __unless) != __unless;			\
})

#define atomic_inc_not_zero(v)			atomic_add_unless(v, 1, 0)
#define atomic_inc_unless_negative(v)		ll_truth(ll_add_unless(v, 1, __old < 0) >= 0)
#define atomic_dec_unless_positive(v)		ll_truth(ll_add_unless(v, -1, __old > 0) <= 0)
#define atomic_dec_if_positive(v)		({ ll_add_unless(v, -1, __old <= 0) - 1; })

/* A statement expression draws no warning if its value is unused. */
#define ll_truth(condition)	({ (bool)(condition); })

#include "atomic-wide.h"
#include "bitops.h"

#endif /* LOCKLAB_ATOMIC_H */
