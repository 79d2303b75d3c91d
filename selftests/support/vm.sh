# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034
# For the tests of locklab-vm, which work in a folder with an awkward name. Needs ktap.sh.

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
mkdir "$scratch/a folder, é" && cd "$scratch/a folder, é" || exit

# Leaves the status in $status, and the streams in the files out and err.
vm() {
	"$LOCKLAB_ROOT/scripts/locklab-vm" "$@" >out 2>err
	status=$?
}

# refuses NAME MESSAGE ARGUMENT...
refuses() {
	vm "${@:3}"
	ktap_contains "refuses $1" "2 locklab: $2" "$status $(cat out; tail -n 1 err)"
}

# await COMMAND...
# Returns once COMMAND succeeds, or fails once the process $guest has ended. The
# deadline only lets a failure be reported before the runner's own limit.
await() {
	local deadline=$((SECONDS + 400))

	until "$@" &>/dev/null; do
		((SECONDS < deadline)) || return
		# shellcheck disable=SC2154 # the test sets it
		kill -0 "$guest" 2>/dev/null || { "$@" &>/dev/null; return; }
		sleep 0.05
	done
}
