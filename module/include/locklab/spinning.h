/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1 */
/*
 * The kernel's words for spinning. Include <locklab/algorithm.h>, not this file.
 *
 * Each time round, these take a wait step. But as in Linux they have no way to
 * give up, so a Unix signal or a deadline does not end such a wait.
 */
#ifndef LOCKLAB_SPINNING_H
#define LOCKLAB_SPINNING_H

/*
 * Spin once: a wait step whose answer is ignored. Under the guard, or with
 * preemption off, it is ll_relax(). With a NULL @me it cannot be counted.
 */
void ll_spin(struct ll_thread *me);

/*
 * The kernel's words take no thread, so they use the caller's "me". Where there
 * is none in scope they find this one instead, and tell it apart by its type.
 */
static inline void me(void)
{
}

#define ll_own_thread()								\
	__builtin_choose_expr(__builtin_types_compatible_p(typeof(me), struct ll_thread *), me, NULL)

#undef cpu_relax
#define cpu_relax()	ll_spin(ll_own_thread())

/* Loads *p until @condition is true, in which VAL is the value. Returns that value. */
#define ll_cond_load(load, p, condition) ({	\
	typeof(p) __watched = (p);		\
	typeof(((void)0, *__watched)) VAL;	\
						\
	for (;;) {				\
		VAL = load;			\
		if (condition)			\
			break;			\
		cpu_relax();			\
	}					\
	VAL;					\
})

#undef smp_cond_load_relaxed
#define smp_cond_load_relaxed(p, condition)	ll_cond_load(READ_ONCE(*__watched), p, condition)
#undef smp_cond_load_acquire
/* Later accesses stay after the last load. */
#define smp_cond_load_acquire(p, condition)	ll_cond_load(smp_load_acquire(__watched), p, condition)

#endif /* LOCKLAB_SPINNING_H */
