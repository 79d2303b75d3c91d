#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# What "locklab exec" tells its user.
# shellcheck shell=dash

# shellcheck source=selftests/support/ktap.sh
. ./support/ktap.sh

subject=$PWD/support/exec_subject
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit

# Leaves the status in $status, stdout in the file out, and stderr in $said.
run() {
	said=$(locklab exec "$@" 2>&1 >out)
	status=$?
}

# says NAME PATTERN...
says() {
	local name=$1 pattern

	shift
	for pattern; do
		echo "$said" | grep -qE "$pattern" && continue
		ktap_fail "$name" "expected to find: $pattern" "in: $said"
		return
	done
	ktap_pass "$name"
}

# Hangs take time to be sure of, so these go on meanwhile.
# in_background SCENE [OPTION]...
in_background() {
	local scene=$1

	shift
	locklab exec "$@" -- "$subject" "$scene" >"$scene.out" 2>"$scene.err" &
	echo $! >"$scene.pid"
}

await_text() {
	until grep -q "$1" "$2"; do sleep 0.1; done
}

collect() {
	wait "$(cat "$1.pid")" 2>/dev/null
	status=$?
	said=$(cat "$1.err")
}

in_background patient
in_background philosophers
in_background deadlock --abort-on-deadlock
in_background relock --abort-on-deadlock
in_background abandon --abort-on-deadlock
in_background take_named

run --mutex Ticket --semaphore semaphore_weak -- "$subject" count
ktap_equal "stdout and the status are the program's" 'counted 0' "$(cat out) $status"
says 'locks are listed by symbol, element and call site' '^accounts +mutex +1 +7 +0' \
	'^chain\[1\] +mutex +1 +1 ' '^mutex@new_account\+0x[0-9a-f]+ +mutex +3 +3 ' \
	'^forks\[2\] +semaphore +1 +1 '
says 'locks before any constructor, and in malloc(), count too' '^early +mutex +1 +1 ' '^heap '
said=$(locklab stats --json | jq -r '.objects[] | "\(.name) \(.kind) \(.acquisitions)"')
says 'stats names them afterwards, with the kinds asked for' '^accounts ticket 7$' \
	'^forks\[2\] semaphore-weak 1$' '^early ticket 1$'

run -- "$subject" killed
said="$status $said"
says 'a killed program is still counted' '^137 ' '^accounts +mutex +1 +7 '
run --top 0 -- "$subject"
ktap_equal '--top 0 says nothing, and passes on a failure' 3 "$status$said"
run -- "$subject" old_symbol
says 'the oldest symbol version is served too' '^ledger +mutex +1 +2 '
run -- "$subject" protocol
says 'a priority protocol is reported' 'left to glibc.*priority protocol'
run --mutex peterson -- "$subject" crowd
said="$status $said"
says "a thread too many for the kind is reported, and takes its turns" '^0 .*more threads use ledger than the kind peterson'

run --check-order -- "$subject" inversion
says 'a lucky inversion is reported' 'lock order inversion' \
	'held chain\[0\] .* asked for chain\[1\] .*, at (nest|pass)\+0x' \
	'held chain\[1\] .* asked for chain\[2\] ' 'held chain\[2\] .* asked for chain\[0\] '
ktap_equal 'and only once' '0 1' "$status $(echo "$said" | grep -c inversion)"
run --check-order --top 0 -- "$subject" harmless
ktap_equal 'orders that cannot deadlock are not' 0 "$status$said"

# refuses NAME STATUS MESSAGE ARGUMENT...
refuses() {
	local name=$1 expected="^$2 locklab: .*$3"

	shift 3
	run "$@"
	said="$status $said"
	says "refuses $name" "$expected"
}

cp "$subject" setuid && chmod u+s setuid
refuses 'a static program' 2 'statically linked' -- busybox true
refuses 'a setuid program' 2 'is setuid' -- ./setuid count
refuses 'a missing program' 127 "cannot run 'absent'" -- absent
refuses 'a kind of another family' 2 'takes a lock' --mutex semaphore -- "$subject"
refuses 'a kind that cannot be held' 2 'cannot hold' --mutex kernel-mutex -- "$subject"
refuses 'a semaphore that cannot count' 2 'must count' --semaphore semaphore-binary -- "$subject"

await_text waiting take_named.out
"$subject" post_named
collect take_named
said="$status $said"
says 'a process outside exec can post to a named semaphore' '^0 ' '^exec-subject +semaphore'

collect deadlock
said="$status $said"
says "a deadlock is explained by the locks' names" '^134 locklab: deadlock' \
	'holds accounts .* waits for ledger' 'holds ledger .* waits for accounts'
collect relock
says 'so is locking a mutex twice' 'deadlock: .* holds itself' 'waits for ledger'
collect abandon
says 'and a holder that ended' 'deadlock: thread [0-9]+ left a lock held' 'waits for ledger'

await_text 'missing post' philosophers.err
kill "$(cat philosophers.pid)"
collect philosophers
said="$status $said"
says 'a cycle of semaphores is explained, and waits to be killed' '^143 locklab: deadlock' \
	'holds forks\[2\] .* waits for forks\[0\]' 'holds forks\[0\] .* waits for forks\[1\]' \
	'holds forks\[1\] .* waits for forks\[2\]' 'most contended'
collect patient
ktap_equal 'a cycle with a deadline is no deadlock' '0 0' \
	"$status $(echo "$said" | grep -cE 'deadlock|standstill')"

ktap_done
