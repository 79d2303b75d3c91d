// SPDX-License-Identifier: GPL-2.0
/*
 * A ticket lock in the kernel's own style. Its init tries the kernel's words, so
 * that the kernel itself vouches for the values that the other builds must give.
 */
#include <assert.h>
#include <limits.h>
#include <linux/atomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <locklab/algorithm.h>

struct ll_state {
	atomic_t next;
	atomic_t serving;
	uint8_t inside;

	atomic_t narrow;
	atomic_long_t wide;
	atomic64_t widest;
	DECLARE_BITMAP(bits, 100);
};

#define EXPECT(expression, value)	(wrong += WARN_ON((expression) != (value)))

/* @big fills the counter, so that a word of the wrong width shows. */
#define TRY_COUNTER(atomic, v, big) do {				\
	typeof(atomic##_read(v) + 0) seen = 0;				\
									\
	atomic##_set(v, big);						\
	atomic##_or(0xf, v);						\
	atomic##_andnot(1U, v);						\
	atomic##_xor(6, v);						\
	atomic##_and(~0xf0, v);						\
	EXPECT(atomic##_fetch_dec_release(v), (big) + 8);		\
	EXPECT(atomic##_fetch_xor_relaxed(5, v), (big) + 7);		\
	EXPECT(atomic##_fetch_andnot_acquire(big, v), (big) + 2);	\
	EXPECT(atomic##_add_unless(v, 1, 2), false);			\
	EXPECT(atomic##_fetch_add_unless(v, -1, 0), 2);			\
	EXPECT(atomic##_dec_unless_positive(v), false);			\
	EXPECT(atomic##_dec_and_test(v), true);				\
	EXPECT(atomic##_inc_not_zero(v), false);			\
	EXPECT(atomic##_dec_if_positive(v), -1);			\
	EXPECT(atomic##_add_negative(-1, v), true);			\
	EXPECT(atomic##_inc_unless_negative(v), false);			\
	EXPECT(atomic##_inc_and_test(v), true);				\
	EXPECT(atomic##_inc_unless_negative(v), true);			\
	EXPECT(atomic##_sub_and_test(2, v), false);			\
	EXPECT(atomic##_try_cmpxchg(v, &seen, 0), false);		\
	EXPECT(seen, -1);						\
	EXPECT(atomic##_xchg(v, -(big)), -1);				\
	EXPECT(atomic##_sub_return_release(1, v), -(big) - 1);		\
	EXPECT(atomic##_cond_read_relaxed(v, VAL < 0), -(big) - 1);	\
} while (0)

static int try_bits(unsigned long *bits)
{
	int wrong = 0;

	set_bit(70, bits);
	change_bit(3, bits);
	EXPECT(bits[BIT_WORD(70)], BIT_MASK(70));
	EXPECT(test_and_set_bit_lock(70, bits), true);
	clear_bit_unlock(70, bits);
	EXPECT(test_and_set_bit_lock(70, bits), false);
	EXPECT(test_bit(70, bits), true);
	__clear_bit_unlock(70, bits);
	EXPECT(test_and_change_bit(70, bits), false);
	EXPECT(test_and_clear_bit(70, bits), true);
	EXPECT(test_and_set_bit(70, bits), false);
	clear_bit(70, bits);
	EXPECT(bits[BIT_WORD(70)], 0);
	EXPECT(bits[0], GENMASK(3, 3));
	EXPECT(__ffs(bits[0]), 3);
	return wrong;
}

static void words_init(struct ll_state *lock, const struct ll_config *config)
{
	int wrong = try_bits(lock->bits);

	BUILD_BUG_ON(sizeof(lock->widest) * CHAR_BIT != 64);
	TRY_COUNTER(atomic, &lock->narrow, 1 << 30);
	TRY_COUNTER(atomic_long, &lock->wide, 1L << 62);
	TRY_COUNTER(atomic64, &lock->widest, 1LL << 62);
	pr_info("words: %s\n", wrong ? "some are wrong" : "all are right");
}

static bool words_lock(struct ll_state *lock, struct ll_thread *me)
{
	int mine = atomic_fetch_inc_relaxed(&lock->next);

	atomic_cond_read_acquire(&lock->serving, VAL == mine);
	assert(!READ_ONCE(lock->inside));
	WRITE_ONCE(lock->inside, UINT8_MAX);
	return true;
}

static void words_unlock(struct ll_state *lock, struct ll_thread *me)
{
	if (!READ_ONCE(lock->inside))
		printf("words: an unlock with no lock\n");
	WRITE_ONCE(lock->inside, 0);
	/* The critical section comes before the next ticket is served. */
	smp_mb__before_atomic();
	atomic_inc(&lock->serving);
}

LL_KIND(.name		= "words",
	.summary	= "A ticket lock in the kernel's own words",
	.claims		= LL_FIFO_LOCK,
	.init		= words_init,
	.lock		= words_lock,
	.unlock		= words_unlock);
