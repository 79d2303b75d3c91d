/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The native platform: the kernel's words for shared memory, in the compiler's
 * atomics. As in the kernel, an update with a result and no suffix is fully
 * ordered, and one with no result is not ordered at all.
 */
#ifndef LOCKLAB_PLATFORM_H
#define LOCKLAB_PLATFORM_H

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

/* Defines @name, and its _acquire, _release and _relaxed forms. */
#define LL_ATOMIC(type, name, parameters, operation, ...)				\
	static inline type name parameters						\
	{ return operation(__VA_ARGS__, __ATOMIC_SEQ_CST); }				\
	static inline type name##_acquire parameters					\
	{ return operation(__VA_ARGS__, __ATOMIC_ACQUIRE); }				\
	static inline type name##_release parameters					\
	{ return operation(__VA_ARGS__, __ATOMIC_RELEASE); }				\
	static inline type name##_relaxed parameters					\
	{ return operation(__VA_ARGS__, __ATOMIC_RELAXED); }

#define LL_ARITHMETIC(name, parameters, builtin, operand) \
	LL_ATOMIC(int, name, parameters, ll_update, builtin, &v->counter, operand)

LL_ARITHMETIC(atomic_fetch_add, (int i, atomic_t *v), __atomic_fetch_add, i)
LL_ARITHMETIC(atomic_fetch_sub, (int i, atomic_t *v), __atomic_fetch_sub, i)
LL_ARITHMETIC(atomic_fetch_or, (int i, atomic_t *v), __atomic_fetch_or, i)
LL_ARITHMETIC(atomic_fetch_and, (int i, atomic_t *v), __atomic_fetch_and, i)
LL_ARITHMETIC(atomic_fetch_inc, (atomic_t *v), __atomic_fetch_add, 1)
LL_ARITHMETIC(atomic_add_return, (int i, atomic_t *v), __atomic_add_fetch, i)
LL_ARITHMETIC(atomic_sub_return, (int i, atomic_t *v), __atomic_sub_fetch, i)
LL_ARITHMETIC(atomic_inc_return, (atomic_t *v), __atomic_add_fetch, 1)
LL_ARITHMETIC(atomic_dec_return, (atomic_t *v), __atomic_sub_fetch, 1)
LL_ARITHMETIC(atomic_xchg, (atomic_t *v, int i), __atomic_exchange_n, i)
LL_ATOMIC(int, atomic_cmpxchg, (atomic_t *v, int o, int n), ll_cmpxchg, &v->counter, o, n)
LL_ATOMIC(bool, atomic_try_cmpxchg, (atomic_t *v, int *o, int n), ll_try_cmpxchg, &v->counter, o, n)

/* Userspace cannot ask this of the scheduler; ll_relax() yields instead. */
#define preempt_disable()	barrier()
#define preempt_enable()	barrier()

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
