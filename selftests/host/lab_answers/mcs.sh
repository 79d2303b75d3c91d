# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

answer mcs.c as-published '' <<'END'
	struct ll_node *before;

	WRITE_ONCE(me->node->next, NULL);
	before = xchg(&lock->tail, me->node);
	if (before) {
		WRITE_ONCE(me->node->waiting, true);
		smp_store_release(&before->next, me->node);
		while (smp_load_acquire(&me->node->waiting))
			wait_in_line(me);
	}
--
	if (!smp_load_acquire(&me->node->next)) {
		if (cmpxchg_release(&lock->tail, me->node, NULL) == me->node)
			return;
		while (!smp_load_acquire(&me->node->next))
			wait_in_line(me);
	}
	smp_store_release(&READ_ONCE(me->node->next)->waiting, false);
END

answer mcs.c plain-while-it-is-private '' <<'END'
	struct ll_node *node = me->node, *before;

	node->next = NULL;
	node->waiting = true;
	before = xchg(&lock->tail, node);
	if (before) {
		smp_store_release(&before->next, node);
		smp_cond_load_acquire(&node->waiting, !VAL);
	}
--
	struct ll_node *node = me->node;

	if (!READ_ONCE(node->next) && cmpxchg(&lock->tail, node, NULL) == node)
		return;
	while (!smp_load_acquire(&node->next))
		ll_relax(me);
	smp_store_release(&node->next->waiting, false);
END

# queues BEFORE_THE_SWAP AFTER_IT WAIT_STEP
queues() {
	cat <<-END
		struct ll_node *node = me->node, *before;

		WRITE_ONCE(node->next, NULL);
		$1
		before = xchg(&lock->tail, node);
		if (before) {
			$2
			WRITE_ONCE(before->next, node);
			while (smp_load_acquire(&node->waiting))
				$3
		}
		--
		if (!READ_ONCE(me->node->next) && cmpxchg(&lock->tail, me->node, NULL) == me->node)
			return;
		while (!READ_ONCE(me->node->next))
			ll_relax(me);
		smp_store_release(&READ_ONCE(me->node->next)->waiting, false);
	END
}

raise='WRITE_ONCE(node->waiting, true);'
answer mcs.c flag-after-the-swap-unordered 'orders' < <(queues '' "$raise" 'wait_in_line(me);')
answer mcs.c walks-away 'stays' < <(queues "$raise" '' 'if (!ll_wait(me)) return false;')
answer mcs.c yields 'spins-locally' < <(queues "$raise" '' 'if (!ll_yield(me)) continue;')

answer mcs.c spins-on-the-tail 'fifo spins-locally' <<'END'
	while (cmpxchg(&lock->tail, NULL, me->node))
		wait_in_line(me);
--
	smp_store_release(&lock->tail, NULL);
END
