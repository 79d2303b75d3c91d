# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

answer peterson.c fences-only '' <<'END'
	smp_mb();
	WRITE_ONCE(lock->wants[me->slot], false);
--
	int i = me->slot, j = !i;

	WRITE_ONCE(lock->wants[i], true);
	smp_mb();
	WRITE_ONCE(lock->turn, i);
	smp_mb();
	for (;;) {
		if (READ_ONCE(lock->turn) != i || !READ_ONCE(lock->wants[j]))
			break;
		if (!ll_wait(me)) {
			WRITE_ONCE(lock->wants[i], false);
			return false;
		}
	}
	smp_mb();
END

answer peterson.c no-acquire 'weak' <<'END'
	smp_store_release(&lock->wants[me->slot], 0);
--
	smp_store_mb(lock->wants[me->slot], 1);
	smp_store_mb(lock->turn, me->slot);
	while (READ_ONCE(lock->wants[!me->slot]) && READ_ONCE(lock->turn) == me->slot)
		if (!ll_wait(me)) {
			peterson_unlock(lock, me);
			return false;
		}
END

answer peterson.c never-leaves 'gives-up' <<'END'
	smp_store_release(&lock->wants[me->slot], 0);
--
	smp_store_mb(lock->wants[me->slot], 1);
	smp_store_mb(lock->turn, me->slot);
	while (READ_ONCE(lock->wants[!me->slot]) && READ_ONCE(lock->turn) == me->slot)
		cpu_relax();
	smp_mb();
END

answer peterson.c swaps-the-turn 'loads-and-stores tso pso weak' <<'END'
	smp_store_release(&lock->wants[me->slot], 0);
--
	WRITE_ONCE(lock->wants[me->slot], 1);
	xchg(&lock->turn, me->slot);
	while (smp_load_acquire(&lock->wants[!me->slot]) && smp_load_acquire(&lock->turn) == me->slot)
		if (!ll_wait(me)) {
			peterson_unlock(lock, me);
			return false;
		}
END

answer peterson.c dekker 'gives-up loads-and-stores tso pso weak' <<'END'
	smp_store_release(&lock->turn, !me->slot);
	smp_store_release(&lock->wants[me->slot], 0);
--
	smp_store_mb(lock->wants[me->slot], 1);
	while (smp_load_acquire(&lock->wants[!me->slot])) {
		if (!ll_wait(me)) {
			peterson_unlock(lock, me);
			return false;
		}
		if (READ_ONCE(lock->turn) == me->slot)
			continue;
		WRITE_ONCE(lock->wants[me->slot], 0);
		while (READ_ONCE(lock->turn) != me->slot)
			if (!ll_wait(me))
				return false;
		smp_store_mb(lock->wants[me->slot], 1);
	}
END

answer peterson.c bakery 'gives-up loads-and-stores tso pso weak' <<'END'
	smp_store_release(&lock->wants[me->slot], 0);
--
	u32 mine, other;

	smp_store_mb(lock->wants[me->slot], 1);
	mine = READ_ONCE(lock->wants[!me->slot]) + 2;
	smp_store_mb(lock->wants[me->slot], mine);
	while ((other = smp_load_acquire(&lock->wants[!me->slot])) && other < mine + me->slot)
		if (!ll_wait(me)) {
			peterson_unlock(lock, me);
			return false;
		}
END
