# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

answer yield.c tests-first '' <<'END'
	while (READ_ONCE(lock->held) || xchg(&lock->held, 1))
		if (!ll_yield(me))
			return false;
--
	xchg(&lock->held, 0);
END

answer yield.c ignores-the-request 'yield-excludes yield-yields yield-orders' <<'END'
	while (xchg(&lock->held, 1))
		if (!ll_yield(me))
			continue;
--
	smp_store_release(&lock->held, 0);
END

answer park.c with-accessors '' <<'END'
	ll_guard(me);
	if (!READ_ONCE(lock->held)) {
		WRITE_ONCE(lock->held, true);
		ll_unguard(me);
		return true;
	}
	ll_setpark(me);
	ll_enqueue(&lock->waiters, me);
	ll_unguard(me);
	return ll_park(me) || granted_anyway(me);
--
	ll_guard(me);
	if (!ll_wake_first(&lock->waiters, me))
		WRITE_ONCE(lock->held, false);
	ll_unguard(me);
END

answer park.c competes-again 'park-excludes park-sleeps park-gives-up park-orders' <<'END'
	ll_guard(me);
	while (lock->held) {
		ll_enqueue(&lock->waiters, me);
		ll_setpark(me);
		ll_unguard(me);
		if (!ll_park(me) && !granted_anyway(me))
			return false;
		ll_guard(me);
	}
	lock->held = true;
	ll_unguard(me);
--
	ll_guard(me);
	lock->held = false;
	ll_wake_first(&lock->waiters, me);
	ll_unguard(me);
END

answer park.c drops-a-late-grant 'park-gives-up' <<'END'
	ll_guard(me);
	if (!lock->held) {
		lock->held = true;
		ll_unguard(me);
		return true;
	}
	ll_enqueue(&lock->waiters, me);
	ll_setpark(me);
	ll_unguard(me);
	if (!ll_park(me)) {
		granted_anyway(me);
		return false;
	}
--
	ll_guard(me);
	lock->held = ll_wake_first(&lock->waiters, me);
	ll_unguard(me);
END

answer two-phase.c one-phase-after-the-other '' <<'END'
	do {
		if (READ_ONCE(lock->word) == FREE && cmpxchg_acquire(&lock->word, FREE, HELD) == FREE)
			return true;
		if (!ll_wait(me))
			return false;
	} while (ll_may_spin(me));
	while (xchg_acquire(&lock->word, SLEPT_ON) != FREE)
		if (!ll_futex_wait(me, &lock->word, SLEPT_ON))
			return false;
--
	if (xchg_release(&lock->word, FREE) != HELD)
		ll_futex_wake(me, &lock->word, 1);
END

answer two-phase.c marks-by-compare-and-swap '' <<'END'
	u32 seen;

	while ((seen = cmpxchg(&lock->word, FREE, HELD)) != FREE && ll_may_spin(me))
		if (!ll_wait(me))
			break;
	while (seen != FREE) {
		if ((seen == SLEPT_ON || cmpxchg(&lock->word, HELD, SLEPT_ON) != FREE) &&
		    !ll_futex_wait(me, &lock->word, SLEPT_ON))
			return false;
		seen = cmpxchg(&lock->word, FREE, SLEPT_ON);
	}
--
	if (cmpxchg(&lock->word, HELD, FREE) != HELD) {
		smp_store_release(&lock->word, FREE);
		ll_futex_wake(me, &lock->word, 1);
	}
END

answer two-phase.c backs-off '' <<'END'
	for (int delay = 1; cmpxchg(&lock->word, FREE, HELD) != FREE; delay = min(2 * delay, 64)) {
		if (!ll_may_spin(me))
			goto sleep;
		for (int i = 0; i < delay; i++)
			if (!ll_wait(me))
				return false;
	}
	return true;
sleep:
	while (xchg(&lock->word, SLEPT_ON) != FREE)
		if (!ll_futex_wait(me, &lock->word, SLEPT_ON))
			return false;
--
	if (xchg(&lock->word, FREE) == SLEPT_ON)
		ll_futex_wake(me, &lock->word, 1);
END

# phases SPIN_PHASE: the rest is the usual.
phases() {
	cat <<-END
		$1
		while (xchg(&lock->word, SLEPT_ON) != FREE)
			if (!ll_futex_wait(me, &lock->word, SLEPT_ON))
				return false;
		--
		if (xchg(&lock->word, FREE) == SLEPT_ON)
			ll_futex_wake(me, &lock->word, 1);
	END
}

try='if (cmpxchg(&lock->word, FREE, HELD) == FREE) return true;'
spin='if (!ll_wait(me)) return false;'
waits='two-phase-waits two-phase-three two-phase-gives-up two-phase-orders'
answer two-phase.c tries-only-within-the-budget '' < <(phases "while (ll_may_spin(me)) { $try $spin }")
answer two-phase.c never-tries-while-spinning "$waits" < <(phases "$try while (ll_may_spin(me)) $spin")
answer two-phase.c spins-once "$waits" < <(phases "$try if (ll_may_spin(me)) { $spin $try }")
answer two-phase.c has-its-own-budget "$waits" < <(phases "for (int i = 0; i < 100; i++) { $try $spin }")
answer two-phase.c has-its-own-long-budget "$waits" < <(phases "for (int i = 0; i < 1000; i++) { $try $spin }")
answer two-phase.c spins-without-listening 'two-phase-gives-up' < <(phases "while (ll_may_spin(me)) { $try cpu_relax(); }")
