/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1 */
/*
 * The native platform: the kernel's words for shared memory, in the compiler's
 * atomics.
 */
#ifndef LOCKLAB_PLATFORM_H
#define LOCKLAB_PLATFORM_H

#include <stdio.h>
#include <time.h>

#include <locklab/words.h>
#include <locklab/atomic.h>
#include <locklab/printk.h>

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
/* A store that no later load can overtake. */
#define smp_store_mb(x, value)	((void)xchg(&(x), value))
/* Makes an acquire of the load that a branch has just tested. */
#define smp_acquire__after_ctrl_dep()	smp_rmb()
/* Orders earlier accesses before the next atomic update. */
#define smp_mb__before_atomic()	ll_finish_update(LL_FULL)
/* Orders later accesses after the last one. */
#define smp_mb__after_atomic()	ll_finish_update(LL_FULL)

#define LL_RELAXED	__ATOMIC_RELAXED
#define LL_ACQUIRE	__ATOMIC_ACQUIRE
#define LL_RELEASE	__ATOMIC_RELEASE
#define LL_FULL		__ATOMIC_SEQ_CST

/*
 * C's strongest update is only an acquire and a release. On x86 the instruction
 * is a full fence anyway; elsewhere a fence must follow, as in the kernel.
 */
static inline void ll_finish_update(int order)
{
	if (order != LL_FULL)
		return;
#if defined(__x86_64__) || defined(__i386__)
	barrier();
#else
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

#define ll_xchg(p, v, order)		ll_update(__atomic_exchange_n, p, v, order)
#define ll_fetch(update, p, v, order)	ll_update(LL_FETCH_##update, p, v, order)
#define ll_return(update, p, v, order)	ll_update(LL_RETURN_##update, p, v, order)

#define LL_FETCH_ADD	__atomic_fetch_add
#define LL_FETCH_SUB	__atomic_fetch_sub
#define LL_FETCH_AND	__atomic_fetch_and
#define LL_FETCH_OR	__atomic_fetch_or
#define LL_FETCH_XOR	__atomic_fetch_xor
#define LL_RETURN_ADD	__atomic_add_fetch
#define LL_RETURN_SUB	__atomic_sub_fetch

/* Userspace cannot ask this of the scheduler; ll_relax() yields instead. */
#define preempt_disable()	barrier()
#define preempt_enable()	barrier()

/* The checker shows the steps that lead there. Here one line must do. */
#define WARN_ON_ONCE(condition) ({					\
	static bool __warned;						\
	bool __failed = (condition);					\
									\
	if (unlikely(__failed) && !xchg(&__warned, true))		\
		fprintf(stderr, "locklab: WARN_ON at %s:%d\n", __FILE__, __LINE__); \
	__failed;							\
})
#define WARN_ON(condition)	WARN_ON_ONCE(condition)

#define BUG_ON(condition) do {						\
	if (unlikely(condition)) {					\
		fprintf(stderr, "locklab: BUG_ON at %s:%d\n", __FILE__, __LINE__); \
		__builtin_abort();						\
	}								\
} while (0)

#define ll_print(...)		fprintf(stderr, __VA_ARGS__)

/* Tells the CPU that this is a spin loop. */
static inline void ll_cpu_relax(void)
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
		ll_cpu_relax();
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
