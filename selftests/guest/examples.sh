#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# Every example, in its right form and with each of its mistakes.

# shellcheck source=selftests/support/ktap.sh
. ./support/ktap.sh

PATH=${LOCKLAB_EXAMPLES:=$PWD/examples}:$PATH
covered=' '

# plays STATUS TEXT EXAMPLE [ARGUMENT]...
plays() {
	status=$1 text=$2
	shift 2
	covered="$covered$1 "
	output=$("$@" 2>&1)
	case $?:$output in
	"$status":*"$text"*) ktap_pass "$* exits $status" ;;
	*) ktap_fail "$* exits $status" "expected to find: $text" "in: $output" ;;
	esac
}

plays 0 '' hello
plays 0 '' hello-ioctl
plays 0 'counted 200 of 200' counter
plays 0 'The jobs wrote abcde' event-loop
plays 0 'the parent waited' parent-child
plays 1 'before the child had finished' parent-child starts-at-one
plays 0 'until both had arrived' rendezvous
plays 1 'a sleeps on b-arrived' rendezvous wait-first
plays 2 '[right|wait-first]' rendezvous no-such-form
plays 0 'kept in step' reusable-barrier
plays 1 'before all had arrived' reusable-barrier one-turnstile
plays 0 '3 inside; the semaphore reads -5' throttle
plays 0 '100 items' buffer-semaphores
plays 1 'Both producers chose slot 0' buffer-semaphores no-mutex
plays 1 'consumer-0 sleeps on mutex' buffer-semaphores mutex-outside
plays 0 '100 items' buffer-hoare
plays 0 '100 items' buffer-mesa
plays 1 'consumer-0 woke to an empty buffer' buffer-mesa if
plays 0 '50 items' buffer-event-counters
plays 0 '50 items' buffer-mailboxes
plays 0 '100 items' monitor-from-semaphores
plays 1 'producer-0 sleeps on urgent' monitor-from-semaphores no-waiter
plays 0 'the writer went in before' readers-writers
plays 1 '9 readers came after it' readers-writers starve
plays 0 '5 philosophers ate' philosophers
plays 1 'refused fork-0 to Plato' philosophers left-first
ktap_contains 'the circle is named by thread and fork' 'holds fork-3 and wants fork-4' "$output"
plays 1 'Plato sleeps on fork-0' philosophers left-first --hang 1
plays 0 '4 had a haircut, and 2 found no chair' barber
plays 0 '10, 10 and 10' smokers
plays 1 'has-tobacco sleeps on matches' smokers grab
plays 0 'High finished before Medium' priority-inversion
plays 1 'High waited for all of' priority-inversion no-inheritance

missing=
for example in "$LOCKLAB_EXAMPLES"/*; do
	case $covered in
	*" ${example##*/} "*) ;;
	*) missing="$missing ${example##*/}" ;;
	esac
done
ktap_equal 'no example is left out' '' "$missing"
ktap_done
