/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1 */
/*
 * The native platform: the kernel's words for shared memory, in the compiler's
 * atomics. As in the kernel, an update with a result and no suffix is fully
 * ordered, and one with no result is not ordered at all.
 */
#ifndef LOCKLAB_PLATFORM_H
#define LOCKLAB_PLATFORM_H

#include <stdio.h>
#include <time.h>

#include <locklab/words.h>

#define READ_ONCE(x)		(*(const volatile typeof(x) *)&(x))
#define WRITE_ONCE(x, value)	((void)(*(volatile typeof(x) *)&(x) = (value)))

#define barrier()		__atomic_signal_fence(__ATOMIC_SEQ_CST)
/* Orders every earlier access before every later one. */
#define smp_mb()		__atomic_thread_fence(__ATOMIC_SEQ_CST)
/* Orders loads. */
#define smp_rmb()		__atomic_thread_fence(__ATOMIC_ACQUIRE)
/* Orders stores. */
#define smp_wmb()		__atomic_thread_fence(__ATOMIC_RELEASE)
/* Later accesses stay after the load. */
#define smp_load_acquire(p)	__atomic_load_n(p, __ATOMIC_ACQUIRE)
/* Earlier accesses stay before the store. */
#define smp_store_release(p, v)	__atomic_store_n(p, v, __ATOMIC_RELEASE)
/* A store that no later load can pass. */
#define smp_store_mb(x, value)	((void)xchg(&(x), value))

/*
 * C's strongest update is only an acquire and a release. On x86 the instruction
 * is a full barrier anyway; elsewhere a fence must follow, as in the kernel.
 */
static inline void ll_finish_update(int order)
{
#if !defined(__x86_64__) && !defined(__i386__)
	if (order == __ATOMIC_SEQ_CST)
		__atomic_thread_fence(__ATOMIC_SEQ_CST);
#endif
}

#define ll_update(builtin, p, v, order) ({				\
	typeof(*(p)) __result = builtin(p, v, order);			\
									\
	ll_finish_update(order);					\
	__result;							\
})

#define ll_try_cmpxchg(p, old, new, order) ({				\
	bool __swapped = __atomic_compare_exchange_n(p, old, new, false, order, \
						     __ATOMIC_RELAXED);	\
									\
	ll_finish_update(order);					\
	__swapped;							\
})

#define ll_cmpxchg(p, old, new, order) ({				\
	typeof(*(p)) __found = (old);					\
									\
	ll_try_cmpxchg(p, &__found, new, order);			\
	__found;							\
})

#define xchg(p, v)			ll_update(__atomic_exchange_n, p, v, __ATOMIC_SEQ_CST)
#define xchg_acquire(p, v)		ll_update(__atomic_exchange_n, p, v, __ATOMIC_ACQUIRE)
#define xchg_release(p, v)		ll_update(__atomic_exchange_n, p, v, __ATOMIC_RELEASE)
#define xchg_relaxed(p, v)		ll_update(__atomic_exchange_n, p, v, __ATOMIC_RELAXED)
#define cmpxchg(p, o, n)		ll_cmpxchg(p, o, n, __ATOMIC_SEQ_CST)
#define cmpxchg_acquire(p, o, n)	ll_cmpxchg(p, o, n, __ATOMIC_ACQUIRE)
#define cmpxchg_release(p, o, n)	ll_cmpxchg(p, o, n, __ATOMIC_RELEASE)
#define cmpxchg_relaxed(p, o, n)	ll_cmpxchg(p, o, n, __ATOMIC_RELAXED)
#define try_cmpxchg(p, o, n)		ll_try_cmpxchg(p, o, n, __ATOMIC_SEQ_CST)
#define try_cmpxchg_acquire(p, o, n)	ll_try_cmpxchg(p, o, n, __ATOMIC_ACQUIRE)
#define try_cmpxchg_release(p, o, n)	ll_try_cmpxchg(p, o, n, __ATOMIC_RELEASE)
#define try_cmpxchg_relaxed(p, o, n)	ll_try_cmpxchg(p, o, n, __ATOMIC_RELAXED)

struct ll_atomic {
	int counter;
};

typedef struct ll_atomic atomic_t;

#define atomic_read(v)			READ_ONCE((v)->counter)
#define atomic_set(v, i)		WRITE_ONCE((v)->counter, i)
#define atomic_read_acquire(v)		__atomic_load_n(&(v)->counter, __ATOMIC_ACQUIRE)
#define atomic_set_release(v, i)	__atomic_store_n(&(v)->counter, i, __ATOMIC_RELEASE)
#define atomic_add(i, v)		((void)atomic_fetch_add_relaxed(i, v))
#define atomic_sub(i, v)		((void)atomic_fetch_sub_relaxed(i, v))
#define atomic_inc(v)			((void)atomic_fetch_add_relaxed(1, v))
#define atomic_dec(v)			((void)atomic_fetch_sub_relaxed(1, v))

#define ll_atomic(op, i, v, order) \
	ll_update(__atomic_##op, &(v)->counter, i, __ATOMIC_##order)

#define atomic_fetch_add(i, v)			ll_atomic(fetch_add, i, v, SEQ_CST)
#define atomic_fetch_add_acquire(i, v)		ll_atomic(fetch_add, i, v, ACQUIRE)
#define atomic_fetch_add_release(i, v)		ll_atomic(fetch_add, i, v, RELEASE)
#define atomic_fetch_add_relaxed(i, v)		ll_atomic(fetch_add, i, v, RELAXED)
#define atomic_fetch_sub(i, v)			ll_atomic(fetch_sub, i, v, SEQ_CST)
#define atomic_fetch_sub_acquire(i, v)		ll_atomic(fetch_sub, i, v, ACQUIRE)
#define atomic_fetch_sub_release(i, v)		ll_atomic(fetch_sub, i, v, RELEASE)
#define atomic_fetch_sub_relaxed(i, v)		ll_atomic(fetch_sub, i, v, RELAXED)
#define atomic_fetch_or(i, v)			ll_atomic(fetch_or, i, v, SEQ_CST)
#define atomic_fetch_or_acquire(i, v)		ll_atomic(fetch_or, i, v, ACQUIRE)
#define atomic_fetch_or_release(i, v)		ll_atomic(fetch_or, i, v, RELEASE)
#define atomic_fetch_or_relaxed(i, v)		ll_atomic(fetch_or, i, v, RELAXED)
#define atomic_fetch_and(i, v)			ll_atomic(fetch_and, i, v, SEQ_CST)
#define atomic_fetch_and_acquire(i, v)		ll_atomic(fetch_and, i, v, ACQUIRE)
#define atomic_fetch_and_release(i, v)		ll_atomic(fetch_and, i, v, RELEASE)
#define atomic_fetch_and_relaxed(i, v)		ll_atomic(fetch_and, i, v, RELAXED)
#define atomic_fetch_inc(v)			ll_atomic(fetch_add, 1, v, SEQ_CST)
#define atomic_fetch_inc_acquire(v)		ll_atomic(fetch_add, 1, v, ACQUIRE)
#define atomic_fetch_inc_release(v)		ll_atomic(fetch_add, 1, v, RELEASE)
#define atomic_fetch_inc_relaxed(v)		ll_atomic(fetch_add, 1, v, RELAXED)
#define atomic_add_return(i, v)			ll_atomic(add_fetch, i, v, SEQ_CST)
#define atomic_add_return_acquire(i, v)		ll_atomic(add_fetch, i, v, ACQUIRE)
#define atomic_add_return_release(i, v)		ll_atomic(add_fetch, i, v, RELEASE)
#define atomic_add_return_relaxed(i, v)		ll_atomic(add_fetch, i, v, RELAXED)
#define atomic_sub_return(i, v)			ll_atomic(sub_fetch, i, v, SEQ_CST)
#define atomic_sub_return_acquire(i, v)		ll_atomic(sub_fetch, i, v, ACQUIRE)
#define atomic_sub_return_release(i, v)		ll_atomic(sub_fetch, i, v, RELEASE)
#define atomic_sub_return_relaxed(i, v)		ll_atomic(sub_fetch, i, v, RELAXED)
#define atomic_inc_return(v)			ll_atomic(add_fetch, 1, v, SEQ_CST)
#define atomic_inc_return_acquire(v)		ll_atomic(add_fetch, 1, v, ACQUIRE)
#define atomic_inc_return_release(v)		ll_atomic(add_fetch, 1, v, RELEASE)
#define atomic_inc_return_relaxed(v)		ll_atomic(add_fetch, 1, v, RELAXED)
#define atomic_dec_return(v)			ll_atomic(sub_fetch, 1, v, SEQ_CST)
#define atomic_dec_return_acquire(v)		ll_atomic(sub_fetch, 1, v, ACQUIRE)
#define atomic_dec_return_release(v)		ll_atomic(sub_fetch, 1, v, RELEASE)
#define atomic_dec_return_relaxed(v)		ll_atomic(sub_fetch, 1, v, RELAXED)
#define atomic_xchg(v, i)			ll_atomic(exchange_n, i, v, SEQ_CST)
#define atomic_xchg_acquire(v, i)		ll_atomic(exchange_n, i, v, ACQUIRE)
#define atomic_xchg_release(v, i)		ll_atomic(exchange_n, i, v, RELEASE)
#define atomic_xchg_relaxed(v, i)		ll_atomic(exchange_n, i, v, RELAXED)
#define atomic_cmpxchg(v, o, n)			cmpxchg(&(v)->counter, o, n)
#define atomic_cmpxchg_acquire(v, o, n)		cmpxchg_acquire(&(v)->counter, o, n)
#define atomic_cmpxchg_release(v, o, n)		cmpxchg_release(&(v)->counter, o, n)
#define atomic_cmpxchg_relaxed(v, o, n)		cmpxchg_relaxed(&(v)->counter, o, n)
#define atomic_try_cmpxchg(v, o, n)		try_cmpxchg(&(v)->counter, o, n)
#define atomic_try_cmpxchg_acquire(v, o, n)	try_cmpxchg_acquire(&(v)->counter, o, n)
#define atomic_try_cmpxchg_release(v, o, n)	try_cmpxchg_release(&(v)->counter, o, n)
#define atomic_try_cmpxchg_relaxed(v, o, n)	try_cmpxchg_relaxed(&(v)->counter, o, n)

/* Userspace cannot ask this of the scheduler; ll_relax() yields instead. */
#define preempt_disable()	barrier()
#define preempt_enable()	barrier()

/* The checker shows the steps that lead there. Here one line must do. */
#define WARN_ON_ONCE(condition) ({					\
	static bool __warned;						\
	bool __holds = (condition);					\
									\
	if (unlikely(__holds) && !xchg(&__warned, true))		\
		fprintf(stderr, "locklab: WARN_ON at %s:%d\n", __FILE__, __LINE__); \
	__holds;							\
})
#define WARN_ON(condition)	WARN_ON_ONCE(condition)

static inline void cpu_relax(void)
{
#if defined(__x86_64__) || defined(__i386__)
	__builtin_ia32_pause();
#elif defined(__aarch64__)
	asm volatile("yield");
#endif
	barrier();
}

static inline u64 ktime_get_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

static inline void ndelay(u64 ns)
{
	for (u64 from = ktime_get_ns(); ktime_get_ns() - from < ns;)
		cpu_relax();
}

/* A run's threads are pinned, so each looks its CPU up only once. */
extern __thread int ll_this_cpu;
#define raw_smp_processor_id()	ll_this_cpu

struct ll_kind;

void ll_register_kind(const struct ll_kind *kind);

#define LL_REGISTER_KIND(kind)						\
	__attribute__((constructor)) static void register_##kind(void)	\
	{								\
		ll_register_kind(&(kind));				\
	}								\
	_Static_assert(1, "takes the semicolon")

#endif /* LOCKLAB_PLATFORM_H */
