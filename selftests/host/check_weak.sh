#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# --memory weak takes code that is right in the kernel's model, and finds what is not.

# shellcheck source=selftests/host/check/checker.sh
. "$LOCKLAB_ROOT/selftests/host/check/checker.sh"

locks=$LOCKLAB_ROOT/module/locks

# right NAME FILE: at two threads, and with one pass each at three.
right() {
	run check "$2" --memory weak --threads 2 --json
	matches "$1 is right" '0 yes yes *' "$(verdicts)"
	[[ $2 == *peterson.c ]] && return
	run check "$2" --memory weak --threads 3 --passes 1 --json
	matches 'and with three threads' '0 yes yes *' "$(verdicts)"
}

# wrong NAME FILE SED_SCRIPT SENTENCE [OPTION]...
wrong() {
	mutate "$2" "$3"
	run check mutant.c --memory weak "${@:5}" --json
	matches "$1 is found" "1 *$4* replays" "$(verdicts) $(
		jq -r '.counterexamples[0] | select(.property | test("exclusion|deadlock")).message' out
		) $(replay_differences | grep . || echo replays)"
}

for name in ticket mcs clh qspinlock qrwlock seqlock sense-barrier events; do
	right "$name" "$fixtures/$name.c"
done
right peterson "$locks/peterson.c"
right 'a futex lock of three states' "$locks/two-phase.c"
own 's|/\* BEFORE \*/|u32 pause = 1;|
     s/if \(!ll_wait\(me\)\)/pause = min(2 * pause, 1024U); for (u32 i = 0; i < pause; i++) &/'
checks 'a backoff of up to 1,024 wait steps is right' '0 yes yes *' mutant.c --memory weak --threads 3 \
	--passes 1 --search reduced

stale='can read stale data'
acquire='missing is an acquire on the'
release='missing is a release on the'
no_acquire='s/smp_load_acquire\(&/READ_ONCE(/'

wrong 'a relaxed test-and-set' "$fixtures/lock.c" 's/xchg\(&/xchg_relaxed(\&/' \
	"$stale*$acquire atomic update at mutant.c:15:"
wrong 'a ticket lock with no acquire' "$fixtures/ticket.c" "$no_acquire" "$stale*$acquire load at mutant.c:15:"
wrong 'a write fence in place of a release' "$fixtures/ticket.c" 's/smp_store_release\(&/smp_wmb(); WRITE_ONCE(/' \
	"loads of T?'s critical section need not be over*$release store at mutant.c:24:"
wrong 'a full fence on the wrong side of an unlock' "$fixtures/lock.c" \
	's/smp_store_release\(&(.*)/WRITE_ONCE(\1 smp_mb();/' "$stale*$release store"
wrong 'an MCS waiter with no acquire' "$fixtures/mcs.c" "/node->waiting/$no_acquire" "$stale*$acquire load"
wrong 'an MCS swap that only releases' "$fixtures/mcs.c" 's/= xchg\(/= xchg_release(/' \
	"$stale*$acquire atomic update"
wrong 'a relaxed MCS link' "$fixtures/mcs.c" \
	's/= xchg\((.*)/= xchg_release(\1 smp_rmb();/; s/smp_store_release\(&prev/WRITE_ONCE(prev/' \
	"never enters*waiting = 0 at mutant.c:48 is lost*waiting = 1 at mutant.c:18*$release store at mutant.c:25"
wrong 'a CLH lock with no acquire' "$fixtures/clh.c" "$no_acquire" "$stale*$acquire load"
wrong 'a queued lock with a relaxed fast path' "$fixtures/qspinlock.c" 's/cmpxchg_acquire/cmpxchg_relaxed/' "$stale"
wrong 'a pending waiter with no acquire' "$fixtures/qspinlock.c" 's/_acquire(\(&lock->locked)/_relaxed\1/' "$stale"
wrong 'a tail swap that releases in place of a write fence' "$fixtures/qspinlock.c" \
	'/smp_wmb/d; s/ xchg_relaxed/ xchg_release/; s/word != LOCKED/& || me->slot == 1/' \
	'never enters*is_head = 1 *is lost' --threads 3 --passes 1
wrong 'a relaxed reader' "$fixtures/qrwlock.c" 's/add_return_acquire/add_return_relaxed/' "$stale" --threads 2
wrong 'a reader with no release' "$fixtures/qrwlock.c" 's/sub_return_release/sub_return_relaxed/' 'need not be over' \
	--threads 2
wrong 'a write unlock with no order' "$fixtures/qrwlock.c" \
	's/smp_store_release\(&lock->writing, 0/atomic_sub(WRITING, \&lock->word/' "$stale*$release atomic update" \
	--threads 2
wrong 'a futex lock with a relaxed cmpxchg' "$locks/two-phase.c" 's/cmpxchg_acquire/cmpxchg_relaxed/' "$stale"
wrong "Peterson's lock with no acquires" "$locks/peterson.c" "${no_acquire}g" "$stale"
wrong 'an acquiring swap in place of its fences' "$locks/peterson.c" \
	'/smp_mb\(\);/d; s/WRITE_ONCE\((lock->turn)/xchg_acquire(\&\1/' 'still inside*which is stale'
wrong 'only its second fence missing' "$locks/peterson.c" '0,/smp_mb\(\);/!s/smp_mb\(\);//' \
	"missing is a full fence after the store at mutant.c:$(grep -n 'WRITE_ONCE(lock->turn' "$locks/peterson.c" | cut -d: -f1):"
wrong 'a sequence count with no first read fence' "$fixtures/seqlock.c" '/the count before the pair/d' \
	"torn. In step *reads pair*at mutant.c:32, which is stale: it misses T0's store*at mutant.c:15*$acquire load"
wrong 'or no second' "$fixtures/seqlock.c" '/the pair before the count/d' 'torn*reads sequence = 0'
wrong 'a barrier with no acquire' "$fixtures/sense-barrier.c" 's/load_acquire/load_relaxed/' "$stale*before arriving"
wrong 'a relaxed arrival' "$fixtures/sense-barrier.c" 's/inc_return/&_relaxed/' "$stale*before arriving"
wrong 'an event counter with no order' "$fixtures/events.c" 's/inc_release/inc_relaxed/; s/read_acquire/read/' \
	"$stale*before advancing*$acquire load*, and a release on the atomic update"
wrong 'a semaphore with a relaxed post' "$LOCKLAB_ROOT/module/sync/semaphore.c" 's/cmpxchg_release/cmpxchg_relaxed/' \
	"$stale*before posting"

# depends NAME SED_SCRIPT
depends() {
	mutate "$fixtures/publish.c" "$2"
	checks "$1 orders two loads" '0 yes *' mutant.c --memory weak
}
checks 'a pointer orders two loads' '0 yes *' "$fixtures/publish.c" --memory weak
depends 'an index' 's/READ_ONCE\(state->pointer\)/\&state->items[READ_ONCE(state->place) >> 16]/'
depends 'a pointer that is kept for a while' 's|/\* BETWEEN \*/|READ_ONCE(state->items[0]);|'
wrong 'that a branch does not' "$fixtures/publish.c" 's/READ_ONCE\(\*item\)/READ_ONCE(state->items[1])/' 'not filled in'

# Plain accesses.
mutate "$fixtures/ticket.c" 's/READ_ONCE\(lock->serving\)/lock->serving/'
right 'a holder that plainly reads what only holders write' mutant.c
mutate "$fixtures/sense-barrier.c" 's/READ_ONCE\(round->parties\)/round->parties/'
right 'a plain read of what only init wrote' mutant.c
plain_node='s/WRITE_ONCE\((node->[a-z]+), (.*)\)/\1 = \2/'
mutate "$fixtures/mcs.c" "$plain_node"
right 'a node that is set up plainly' mutant.c
checks 'with store buffers too' '0 yes yes yes yes' mutant.c --memory pso
mutate "$fixtures/mcs.c" "$plain_node; s/= xchg\(/= xchg_acquire(/"
checks 'published with no release, it is no race in any interleaving' '0 yes yes yes yes' mutant.c
checks 'but its stores can be overtaken' '1 * no *' mutant.c --memory pso
checks 'and under weak it is a race' '1 *' mutant.c --memory weak
matches 'which names both lines, and the cure' "*'node?.next'*at mutant.c:25*at mutant.c:19*$release*" "$(<err)"
mutate "$fixtures/publish.c" 's/WRITE_ONCE\((state->items\[1\]), 42\)/\1 = 42/; s/READ_ONCE\(\*item\)/*item/'
checks 'a plain read through a published pointer is no race' '0 yes *' mutant.c --memory weak

run step data-then-flag --memory weak <<<0011
matches 'by hand, step offers what else a load could see' '0 *reads data = 42 *Or type uo1: reads data = 0 (STALE)*' "$(said)"
run step data-then-flag --memory weak <<<0011uo1
matches 'and takes it' '1 *reads data = 0 (STALE)*--schedule 001o1 ' "$(said)"
run step data-then-flag --memory weak --schedule 001oo1
matches 'it refuses a value that is not there' '2 *nothing as old as that*' "$(said)"
run step tas --memory weak --schedule 0000+o1
matches 'and a load that is stale for ever' '2 *reaches every thread in the end*' "$(said)"
for seed in {1..20}; do
	locklab step peterson-no-fence --memory weak --seed "$seed"
done >out
ktap_contains 'a random run has stale loads too' '(STALE)' "$(<out)"

ktap_done
