/* SPDX-License-Identifier: GPL-2.0 OR LGPL-2.1 */
/* The kernel's atomic operations on one bit of an array of unsigned long. */
#ifndef LOCKLAB_BITOPS_H
#define LOCKLAB_BITOPS_H

/* Is the bit set in what @access returns? That may use __word and __mask. */
#define ll_on_bit(nr, bits, access) ({					\
	unsigned long __nr = (nr), __mask = BIT_MASK(__nr);		\
	volatile unsigned long *__word = (volatile unsigned long *)(bits) + BIT_WORD(__nr); \
									\
	(bool)((access) & __mask);					\
})

#define ll_set_bit(nr, bits, order)	ll_on_bit(nr, bits, ll_fetch(OR, __word, __mask, order))
#define ll_clear_bit(nr, bits, order)	ll_on_bit(nr, bits, ll_fetch(AND, __word, ~__mask, order))
#define ll_change_bit(nr, bits, order)	ll_on_bit(nr, bits, ll_fetch(XOR, __word, __mask, order))

#define test_bit(nr, bits)		ll_on_bit(nr, bits, READ_ONCE(*__word))
/* Later accesses stay after the test. */
#define test_bit_acquire(nr, bits)	ll_on_bit(nr, bits, smp_load_acquire(__word))

#define set_bit(nr, bits)		((void)ll_set_bit(nr, bits, LL_RELAXED))
#define clear_bit(nr, bits)		((void)ll_clear_bit(nr, bits, LL_RELAXED))
#define change_bit(nr, bits)		((void)ll_change_bit(nr, bits, LL_RELAXED))
#define test_and_set_bit(nr, bits)	ll_set_bit(nr, bits, LL_FULL)
#define test_and_clear_bit(nr, bits)	ll_clear_bit(nr, bits, LL_FULL)
#define test_and_change_bit(nr, bits)	ll_change_bit(nr, bits, LL_FULL)

/* It is an acquire only if it finds the bit clear. */
#define test_and_set_bit_lock(nr, bits)					\
	ll_on_bit(nr, bits, READ_ONCE(*__word) & __mask ?: ll_fetch(OR, __word, __mask, LL_ACQUIRE))
#define clear_bit_unlock(nr, bits)	((void)ll_clear_bit(nr, bits, LL_RELEASE))

/* Not atomic: for a word whose other bits only the holder changes. */
#define __clear_bit_unlock(nr, bits)					\
	/* The release of clear_bit_unlock(). */			\
	((void)ll_on_bit(nr, bits, (smp_store_release(__word, READ_ONCE(*__word) & ~__mask), 0)))

#endif /* LOCKLAB_BITOPS_H */
