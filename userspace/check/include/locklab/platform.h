/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The checker's platform: each access to shared memory is a call into the
 * model, which may run other threads before it answers.
 *
 * No macro here keeps a temporary. A thread's stack is part of the state, and
 * each dead value left on it would multiply the states to explore.
 */
#ifndef LOCKLAB_PLATFORM_H
#define LOCKLAB_PLATFORM_H

#include "../../../native/include/locklab/words.h"

/* There are no cache lines here, and padding would only swell every state. */
#undef ____cacheline_aligned
#define ____cacheline_aligned

#define hweight32(x)	__builtin_popcount(x)

struct ll_atomic {
	int counter;
};

#define atomic_t	struct ll_atomic

enum ll_order { LL_RELAXED, LL_ACQUIRE, LL_RELEASE, LL_FULL };
enum ll_update { LL_SWAP, LL_ADD, LL_SUB, LL_OR, LL_AND, LL_COMPARE, LL_LINK, LL_IF_LINKED, LL_XOR };

u64 ll_model_read(const volatile void *address, size_t size, enum ll_order order);
void ll_model_store(volatile void *address, size_t size, u64 value, enum ll_order order);
u64 ll_model_update(volatile void *address, size_t size, enum ll_update update, u64 value,
		    enum ll_order order, bool new_value);
u64 ll_model_cmpxchg(volatile void *address, size_t size, u64 old, u64 value, enum ll_order order);
bool ll_model_try_cmpxchg(volatile void *address, size_t size, void *old, u64 value,
			  enum ll_order order);
bool ll_model_store_conditional(volatile void *address, u8 value);
void ll_model_fence(enum ll_order order);
void ll_model_preempt(int change);
bool ll_model_assert(bool failed);
void *ll_model_memmove(void *to, const void *from, size_t size);
void *ll_model_memset(void *to, int byte, size_t size);

/* The sizeof lets the compiler judge the assignment, without making it. */
#define ll_word(p, v)		((void)sizeof(*(p) = (v)), (u64)(typeof(*(p)))(v))

/* A cast in a statement expression draws no warning if its value is unused. */
#define ll_typed(p, word)	({ (typeof(*(p)))(word); })

#define ll_load(p, order)	((typeof(*(p)))ll_model_read(p, sizeof(*(p)), order))
#define ll_store(p, v, order)	ll_model_store(p, sizeof(*(p)), ll_word(p, v), order)
#define ll_xchg(p, v, order)							\
	ll_typed(p, ll_model_update(p, sizeof(*(p)), LL_SWAP, ll_word(p, v), order, false))
#define ll_cmpxchg(p, old, v, order)						\
	ll_typed(p, ll_model_cmpxchg(p, sizeof(*(p)), ll_word(p, old), ll_word(p, v), order))
#define ll_try_cmpxchg(p, old, v, order)					\
	ll_model_try_cmpxchg(p, sizeof(*(p)), ((void)sizeof((p) == (old)), (old)),	\
			     ll_word(p, v), order)

#define READ_ONCE(x)		ll_load(&(x), LL_RELAXED)
#define WRITE_ONCE(x, v)	ll_store(&(x), v, LL_RELAXED)
#define smp_load_acquire(p)	ll_load(p, LL_ACQUIRE)
#define smp_store_release(p, v)	ll_store(p, v, LL_RELEASE)
#define smp_rmb()		ll_model_fence(LL_ACQUIRE)
#define smp_wmb()		ll_model_fence(LL_RELEASE)
#define smp_mb()		ll_model_fence(LL_FULL)
#define smp_store_mb(x, v)	(WRITE_ONCE(x, v), ll_model_fence(LL_FULL))
/* Stronger than the kernel's, which order nothing unless they are beside an update. */
#define smp_mb__before_atomic()	smp_mb()
#define smp_mb__after_atomic()	smp_mb()
#define smp_mb__after_spinlock()	smp_mb()
#define smp_mb__after_unlock_lock()	smp_mb()
#define barrier()		((void)0)
#define cpu_relax()		((void)0)
#define preempt_disable()	ll_model_preempt(1)
#define preempt_enable()	ll_model_preempt(-1)

#define ll_fetch(update, i, v, order)						\
	ll_typed(&(v)->counter,							\
		 ll_model_update(&(v)->counter, sizeof(int), update, (u32)(i), order, false))
#define ll_return(update, i, v, order)						\
	ll_typed(&(v)->counter,							\
		 ll_model_update(&(v)->counter, sizeof(int), update, (u32)(i), order, true))

#define atomic_read(v)			ll_load(&(v)->counter, LL_RELAXED)
#define atomic_read_acquire(v)		ll_load(&(v)->counter, LL_ACQUIRE)
#define atomic_set(v, i)		ll_store(&(v)->counter, i, LL_RELAXED)
#define atomic_set_release(v, i)	ll_store(&(v)->counter, i, LL_RELEASE)
#define atomic_add(i, v)		((void)ll_fetch(LL_ADD, i, v, LL_RELAXED))
#define atomic_sub(i, v)		((void)ll_fetch(LL_SUB, i, v, LL_RELAXED))
#define atomic_inc(v)			atomic_add(1, v)
#define atomic_dec(v)			atomic_sub(1, v)

#define xchg(p, v)				ll_xchg(p, v, LL_FULL)
#define xchg_acquire(p, v)			ll_xchg(p, v, LL_ACQUIRE)
#define xchg_release(p, v)			ll_xchg(p, v, LL_RELEASE)
#define xchg_relaxed(p, v)			ll_xchg(p, v, LL_RELAXED)
#define cmpxchg(p, o, v)			ll_cmpxchg(p, o, v, LL_FULL)
#define cmpxchg_acquire(p, o, v)		ll_cmpxchg(p, o, v, LL_ACQUIRE)
#define cmpxchg_release(p, o, v)		ll_cmpxchg(p, o, v, LL_RELEASE)
#define cmpxchg_relaxed(p, o, v)		ll_cmpxchg(p, o, v, LL_RELAXED)
#define try_cmpxchg(p, o, v)			ll_try_cmpxchg(p, o, v, LL_FULL)
#define try_cmpxchg_acquire(p, o, v)		ll_try_cmpxchg(p, o, v, LL_ACQUIRE)
#define try_cmpxchg_release(p, o, v)		ll_try_cmpxchg(p, o, v, LL_RELEASE)
#define try_cmpxchg_relaxed(p, o, v)		ll_try_cmpxchg(p, o, v, LL_RELAXED)
#define atomic_xchg(v, i)			ll_xchg(&(v)->counter, i, LL_FULL)
#define atomic_xchg_acquire(v, i)		ll_xchg(&(v)->counter, i, LL_ACQUIRE)
#define atomic_xchg_release(v, i)		ll_xchg(&(v)->counter, i, LL_RELEASE)
#define atomic_xchg_relaxed(v, i)		ll_xchg(&(v)->counter, i, LL_RELAXED)
#define atomic_cmpxchg(v, o, i)			ll_cmpxchg(&(v)->counter, o, i, LL_FULL)
#define atomic_cmpxchg_acquire(v, o, i)		ll_cmpxchg(&(v)->counter, o, i, LL_ACQUIRE)
#define atomic_cmpxchg_release(v, o, i)		ll_cmpxchg(&(v)->counter, o, i, LL_RELEASE)
#define atomic_cmpxchg_relaxed(v, o, i)		ll_cmpxchg(&(v)->counter, o, i, LL_RELAXED)
#define atomic_try_cmpxchg(v, o, i)		ll_try_cmpxchg(&(v)->counter, o, i, LL_FULL)
#define atomic_try_cmpxchg_acquire(v, o, i)	ll_try_cmpxchg(&(v)->counter, o, i, LL_ACQUIRE)
#define atomic_try_cmpxchg_release(v, o, i)	ll_try_cmpxchg(&(v)->counter, o, i, LL_RELEASE)
#define atomic_try_cmpxchg_relaxed(v, o, i)	ll_try_cmpxchg(&(v)->counter, o, i, LL_RELAXED)
#define atomic_fetch_add(i, v)			ll_fetch(LL_ADD, i, v, LL_FULL)
#define atomic_fetch_add_acquire(i, v)		ll_fetch(LL_ADD, i, v, LL_ACQUIRE)
#define atomic_fetch_add_release(i, v)		ll_fetch(LL_ADD, i, v, LL_RELEASE)
#define atomic_fetch_add_relaxed(i, v)		ll_fetch(LL_ADD, i, v, LL_RELAXED)
#define atomic_fetch_sub(i, v)			ll_fetch(LL_SUB, i, v, LL_FULL)
#define atomic_fetch_sub_acquire(i, v)		ll_fetch(LL_SUB, i, v, LL_ACQUIRE)
#define atomic_fetch_sub_release(i, v)		ll_fetch(LL_SUB, i, v, LL_RELEASE)
#define atomic_fetch_sub_relaxed(i, v)		ll_fetch(LL_SUB, i, v, LL_RELAXED)
#define atomic_fetch_or(i, v)			ll_fetch(LL_OR, i, v, LL_FULL)
#define atomic_fetch_or_acquire(i, v)		ll_fetch(LL_OR, i, v, LL_ACQUIRE)
#define atomic_fetch_or_release(i, v)		ll_fetch(LL_OR, i, v, LL_RELEASE)
#define atomic_fetch_or_relaxed(i, v)		ll_fetch(LL_OR, i, v, LL_RELAXED)
#define atomic_fetch_and(i, v)			ll_fetch(LL_AND, i, v, LL_FULL)
#define atomic_fetch_and_acquire(i, v)		ll_fetch(LL_AND, i, v, LL_ACQUIRE)
#define atomic_fetch_and_release(i, v)		ll_fetch(LL_AND, i, v, LL_RELEASE)
#define atomic_fetch_and_relaxed(i, v)		ll_fetch(LL_AND, i, v, LL_RELAXED)
#define atomic_fetch_inc(v)			ll_fetch(LL_ADD, 1, v, LL_FULL)
#define atomic_fetch_inc_acquire(v)		ll_fetch(LL_ADD, 1, v, LL_ACQUIRE)
#define atomic_fetch_inc_release(v)		ll_fetch(LL_ADD, 1, v, LL_RELEASE)
#define atomic_fetch_inc_relaxed(v)		ll_fetch(LL_ADD, 1, v, LL_RELAXED)
#define atomic_add_return(i, v)			ll_return(LL_ADD, i, v, LL_FULL)
#define atomic_add_return_acquire(i, v)		ll_return(LL_ADD, i, v, LL_ACQUIRE)
#define atomic_add_return_release(i, v)		ll_return(LL_ADD, i, v, LL_RELEASE)
#define atomic_add_return_relaxed(i, v)		ll_return(LL_ADD, i, v, LL_RELAXED)
#define atomic_sub_return(i, v)			ll_return(LL_SUB, i, v, LL_FULL)
#define atomic_sub_return_acquire(i, v)		ll_return(LL_SUB, i, v, LL_ACQUIRE)
#define atomic_sub_return_release(i, v)		ll_return(LL_SUB, i, v, LL_RELEASE)
#define atomic_sub_return_relaxed(i, v)		ll_return(LL_SUB, i, v, LL_RELAXED)
#define atomic_inc_return(v)			ll_return(LL_ADD, 1, v, LL_FULL)
#define atomic_inc_return_acquire(v)		ll_return(LL_ADD, 1, v, LL_ACQUIRE)
#define atomic_inc_return_release(v)		ll_return(LL_ADD, 1, v, LL_RELEASE)
#define atomic_inc_return_relaxed(v)		ll_return(LL_ADD, 1, v, LL_RELAXED)
#define atomic_dec_return(v)			ll_return(LL_SUB, 1, v, LL_FULL)
#define atomic_dec_return_acquire(v)		ll_return(LL_SUB, 1, v, LL_ACQUIRE)
#define atomic_dec_return_release(v)		ll_return(LL_SUB, 1, v, LL_RELEASE)
#define atomic_dec_return_relaxed(v)		ll_return(LL_SUB, 1, v, LL_RELAXED)

#define WARN_ON(condition)	ll_model_assert(condition)
#define WARN_ON_ONCE(condition)	ll_model_assert(condition)

/* Only for algorithm files, which are compiled with the sanitizer's hooks. */
#ifdef LL_CHECKED
#define memcpy	ll_model_memmove
#define memmove	ll_model_memmove
#define memset	ll_model_memset
#define asm	the_checker_cannot_see_into_assembly_so_use_the_accessors
#endif

#define LL_REGISTER_KIND(kind)						\
	extern const struct ll_kind *const ll_checked_kind;		\
	const struct ll_kind *const ll_checked_kind = &(kind)

#endif /* LOCKLAB_PLATFORM_H */
