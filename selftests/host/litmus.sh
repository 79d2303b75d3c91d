#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The kernel's own litmus tests judge the weak memory model. Then the rest of the format.

# shellcheck source=selftests/host/check/checker.sh
. "$LOCKLAB_ROOT/selftests/host/check/checker.sh"
# shellcheck source=selftests/support/transcript.sh
. "$LOCKLAB_ROOT/selftests/support/transcript.sh"

page=$LOCKLAB_ROOT/docs/litmus.md
linux=$("$LOCKLAB_ROOT/scripts/kernel/source") || exit

outcome() {
	run check "$@" --json
	echo "$status $(sed -n 's/^  "outcome": "\(.*\)",$/\1/p' out)$(<err)"
}

judged=0
for file in "$linux"/{tools/memory-model/litmus-tests,Documentation/litmus-tests/*}/*.litmus; do
	name=$(basename "$file" .litmus)
	stated=$(sed -n 's/.*Result: \([A-Za-z]*\).*/\L\1/p' "$file")
	if grep -q 'rcu_read_lock();' "$file"; then
		matches "$name is refused" '2 *line *rcu_read_lock() is not supported*' "$(outcome "$file")"
		continue
	fi
	# herd7's word for a test with no ending.
	[[ $stated != deadlock ]] || stated=never
	! grep -qF "| \`$name\` | sometimes | never |" "$page" || stated=${stated/sometimes/never}
	ktap_equal "$name: $stated" "0 $stated" "$(outcome "$file")"
	judged=$((judged + 1))
done
ktap_check "the kernel's tests were there" test "$judged" -ge 40

blocks litmus "$page" >flag.litmus
follow_transcript litmus.md "$(blocks console "$page")"

run check flag.litmus --json
command=$(jq -r .trace.command out)
matches 'the trace replays' '*(STALE)*The condition is true*' "$($command | tr -s '\n ' ' ')"

# write START THREAD0 THREAD1 END
write() {
	printf 'C own\n"{ no start }"\nCom=Rf Fr\n{ %s }\n' "$1"
	printf 'P%d(int *x, int *y, int *z, int **p) { %s }\n' 0 "$2" 1 "$3"
	printf '%s\n' "$4"
} >own.litmus

# gives NAME GLOB START THREAD0 THREAD1 END
gives() {
	write "${@:3}"
	matches "$1" "$2" "$(outcome own.litmus)"
}

publish='WRITE_ONCE(*x, 1); smp_wmb(); WRITE_ONCE(*y, 1);'
missed='exists (1:r0=1 /\ 1:r1=0)'
gives 'a dependency that changes no address still orders' '0 never' '' "$publish" \
	'r0 = READ_ONCE(*y); r2 = x + (r0 ^ r0); r1 = READ_ONCE(*r2);' "$missed"
gives 'a branch does not order loads' '0 sometimes' '1:r1=2;' "$publish" \
	'r0 = READ_ONCE(*y); if (r0) r1 = READ_ONCE(*x);' "$missed"
gives "a dependency runs through the thread's own store" '0 never' '' "$publish" \
	'r0 = READ_ONCE(*y); WRITE_ONCE(*z, r0); r2 = smp_load_acquire(z); r1 = READ_ONCE(*x);' "$missed"
gives 'a published pointer leads to its data' '0 never' 'int *p = &z; 0:r3=x;' \
	'*x = 1; rcu_assign_pointer(*p, r3);' \
	'intptr_t r0 = (intptr_t)rcu_dereference(*(intptr_t **)p); int r1 = *(int *)r0;' \
	'exists (1:r0=x /\ 1:r1=0)'
ktap_equal 'with no race' null "$(jq .data_race out)"
gives 'a race leaves an outcome' '0 sometimes' '' '*x = 1;' 'r0 = *x;' 'exists (1:r0=1)'
ktap_contains 'and is named' 'own.litmus:' "$(jq -r .data_race.message out)"
gives 'forall, a loop, and a comment in code' '0 always' 'x=-3;' \
	'(* wait *) while (!smp_load_acquire(y)) { } r0 = READ_ONCE(*x) * 2 + 1;' \
	'atomic_dec(x); smp_store_release(y, 1);' 'locations [y;] forall 0:r0=-7 /\ ~[x]!=-4'
gives 'a filter drops endings' '0 always' '' "$publish" 'r0 = READ_ONCE(*y); r1 = r0 ? 5 : 6;' \
	'filter 1:r0=1 ~exists (1:r1=5 \/ false)'
gives '/\ binds more tightly than \/' '0 always' '' '' '' 'exists x=0 \/ x=1 /\ x=2'
gives 'a mistyped register is warned of' '0 never*P0 has no register r9*' '' 'r0 = 1;' '' 'exists 0:r9=1'
gives 'so is a variable' '0 never*no thread has a variable xx*' '' '' '' 'exists xx=1'

# The search starts again whenever it learns of a new use of a variable.
cat >restart.litmus <<'END'
C restart
{}
P0(int *x) { WRITE_ONCE(*x, 1); }
P1(int *x, int *y) { WRITE_ONCE(*x, 2); smp_mb(); r0 = smp_load_acquire(y); }
P2(int *x, int *y) { r0 = xchg_relaxed(y, 3); smp_mb(); r1 = READ_ONCE(*(x + (r0 ^ r0))); }
locations [x; y; 2:r0]
exists (1:r0=0 /\ 2:r1=0)
END
ktap_equal 'a search that was abandoned adds no ending' '0 never' "$(outcome restart.litmus)"

refused() {
	gives "$1 is refused" "2 *own.litmus, line $2" "${@:3}"
}

refused SRCU '5: *srcu_read_lock() *SRCU*' '' 'r0 = srcu_read_lock(x);' '' "$missed"
refused C11 '6: *atomic_load_explicit() *' '' '' 'r0 = atomic_load_explicit(x, 0);' "$missed"
refused 'an array' '4: *arrays*' 'int a[2];' '' '' "$missed"
refused 'a thread that is not there' "7: *no thread '2'*" '' '' '' 'exists (2:r0=1)'
refused 'a keyword for a name' "4: 'for' cannot*" 'for=1;' '' '' "$missed"
refused 'a missing star' '5: *READ_ONCE(\*x)*' '' 'r0 = READ_ONCE(x);' '' "$missed"
refused 'a missing condition' '*the file ends*' '' '' '' ''
refused 'endless nesting' '5: *nested*' '' "r0 = $(printf '(%.0s' {1..9999})" '' "$missed"
gives 'a bad pointer gives no outcome' '2 unknown*NULL*' '' 'r0 = READ_ONCE(*p); *r0 = 1;' '' 'exists x=0'
printf 'AArch64 MP\n{}\n' >own.litmus
matches 'assembly language is refused' "2 *for 'AArch64'*" "$(outcome own.litmus)"
matches 'a search cut short gives no outcome' '2 unknown*cut short*' "$(outcome flag.litmus --max-states 5)"

ktap_done
