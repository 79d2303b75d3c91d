#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# No wrong yes: endless doorways, full buffers, and what only --all asks.

# shellcheck source=selftests/host/check/checker.sh
. "$LOCKLAB_ROOT/selftests/host/check/checker.sh"

by_cas='s/u32 ticket = .*/int ticket = atomic_read(\&lock->next); while (!atomic_try_cmpxchg(\&lock->next, \&ticket, NEXT(ticket)));/
	s/READ_ONCE\(lock->serving\) \+ 1/NEXT(READ_ONCE(lock->serving))/'

mutate "$fixtures/ticket.c" "$by_cas; s/^struct ll_state/#define NEXT(n) ((n) + 1)\\n&/"
for options in '' '--passes 1' '--memory weak' '--threads 3 --passes 2 --search reduced'; do
	# shellcheck disable=SC2086 # they are words
	checks "a ticket taken by a cmpxchg loop gets no yes for turns $options" '0 yes yes unknown unknown' \
		mutant.c $options
done
run check mutant.c --passes 2
ktap_contains 'and the loop is named' 'The loop at mutant.c:13 goes round again' "$(said)"
mutate "$fixtures/ticket.c" "$by_cas; s/^struct ll_state/#define NEXT(n) (((n) + 1) % 4)\\n&/"
checks 'counting modulo 4, it is shown to starve' '1 yes yes no no' mutant.c

# stores N: Peterson's lock with no fence, and N more stores before its loads.
stores() {
	mutate "$LOCKLAB_ROOT/module/locks/broken/peterson-no-fence.c" \
		"s/^struct ll_state/static u32 notes[2][$1];\\n&/
		 s/^\\twhile/for (int i = 0; i < $1; i++) WRITE_ONCE(notes[me->slot][i], 1);\\n&/"
}
stores 6
checks 'a full store buffer is no fence' '1 no *' mutant.c --memory tso --passes 1
ktap_equal 'since it grows' 12 "$(jq .bounds.store_buffer out)"
checks 'nor is it under weak' '1 no *' mutant.c --memory weak --passes 1
stores 30
checks 'past the largest buffer the answer is unknown' '2 unknown *' mutant.c --memory tso --passes 1

# last_search NAME GLOB: the status of --all on mutant.c, and its last search.
last_search() {
	run check mutant.c --all --json
	matches "$1" "$2 replays" "$status $(jq -r '.searches[-1] | "\(.options): \(.verdict)"' out) $(
		replay_differences | grep . || echo replays)"
}

own 's|/\* GLOBAL \*/|static bool try(struct ll_state *s, struct ll_thread *me) { return xchg(\&s->held, 1); }|
     s/\.lock\t/.trylock = try, &/'
run check mutant.c
matches 'a plain yes ends with what was not tried' \
	'0 * Not tried: trylock, giving up, three threads, store buffers, weak memory. Add --all to try everything. ' "$(said)"
last_search '--all finds a reversed trylock' '1 --threads 2 --tries: no'
mutate "$fixtures/ticket.c" '/CANNOT_LEAVE/d'
last_search 'and a ticket that is thrown away' '1 --threads 2 --give-up: no'
mutate "$fixtures/ticket.c" 's/smp_load_acquire\(&/READ_ONCE(/'
last_search 'and a missing acquire' '1 --threads 2 --memory weak: no'
mutate "$fixtures/ticket.c" 's/u32 serving/u8 serving/'
last_search 'and an 8-bit counter that wraps' '1 --threads 1 --passes 1000: no'
mutate "$fixtures/ticket.c" 's/u32 /u8 /; s/\) != ticket/) < ticket/'
last_search 'and one that fails at the wrap only with a rival' '1 --threads 2 --passes 260: no'
mutate "$fixtures/qspinlock.c" '/CANNOT_LEAVE/d'
last_search 'and a waiter that will not leave' '1 --threads 2 --give-up: no'
matches 'with the flag that says so' '*told to give up*LOCKLAB_KIND_CANNOT_LEAVE*' "$(<err)"
mutate "$LOCKLAB_ROOT/module/locks/tournament.c" 's/LL_STARVATION_FREE_LOCK/LL_FIFO_LOCK/'
last_search 'and a claim that falls at three threads' '1 --threads 3 *: no'
cp "$fixtures/lock.c" mutant.c
last_search 'a right lock gets through them all' '0 --threads 3 --memory weak: yes'

checks 'waiters that cannot leave do not give up' '0 yes yes yes yes' "$fixtures/ticket.c" --give-up
ktap_contains 'and check says so' '--give-up does not apply' "$(<err)"
run step "$fixtures/ticket.c" --schedule 0011x1
matches 'as does step' '2 *cannot leave*' "$(said)"

ktap_done
