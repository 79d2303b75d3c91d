#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# "lab mutate" finds the mistakes that a lab's checks would let through.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=selftests/support/cli.sh
. "$LOCKLAB_ROOT/selftests/support/cli.sh"

cd "$scratch" || exit
mkdir labs
cp -r "$LOCKLAB_ROOT/selftests/host/lab_class" labs/gate
export LOCKLAB_LABS=$scratch/labs

ktap_equal 'statements are dropped and swapped, tests flipped, and accesses weakened' \
	"gate.c: enter: flip xchg_acquire(&held, 1)
gate.c: enter: weaken xchg_acquire(&held, 1)
gate.c: enter: drop ll_wait(me)
gate.c: leave: drop barrier()
gate.c: leave: swap barrier() with smp_store_release(&held, 0)
gate.c: leave: drop smp_store_release(&held, 0)
gate.c: leave: weaken smp_store_release(&held, 0)" "$(locklab lab mutate gate --list)"

# The lab's one check is on sequentially consistent memory.
locklab lab mutate gate --resume journal --json >mutants.json 2>errors
ktap_equal 'a survivor makes the status 1' 1 $?
holds 'a weak lab lets the weakenings through' mutants.json \
	'[.mutants[] | select(.name | test("weaken|flip")).fate] == ["caught", "survived", "survived"]'
expect 'its mutants can be resumed' 1 'marks of 7 of' locklab lab mutate gate --resume journal

jq '.checks[0].options += ["--memory", "weak"]' labs/gate/lab.json >lab.json
mv lab.json labs/gate
expect 'a better check catches them' 0 gate locklab lab mutate gate --match weaken

list() {
	printf '%s\n' "$@" >labs/gate/equivalent.txt
}
list 'gate.c: leave: drop barrier()' '  The release is one too.'
expect 'a listed equivalent passes' 0 '"fate": "equivalent"' \
	locklab lab mutate gate --match 'drop barrier' --json
list 'gate.c: leave: drop smp_store_release(&held, 0)' '  It is not.'
expect 'one that loses marks is wrongly listed' 1 'is listed as equivalent, but loses' \
	locklab lab mutate gate --match 'drop smp_store'
list 'gate.c: leave: drop barrier()'
expect 'each needs its reason' 2 'say why' locklab lab mutate gate --list
list 'gate.c: leave: drop smp_mb()' '  It has gone.'
expect 'a stale entry is refused' 2 'has no mutant' locklab lab mutate gate --list

list
sed -i 's/&held, 0/\&held, 1/' labs/gate/solution/gate.c
expect 'the solution must pass first' 2 'Mend that first' locklab lab mutate gate
ktap_done
