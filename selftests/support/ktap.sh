# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=sh
# KTAP for shell tests, on the host and under busybox. Source it, make checks,
# and end with ktap_done: the plan comes last, so a script that dies has none.

ktap_count=0
ktap_failures=0
echo 'KTAP version 1'

# ktap_note TEXT...
ktap_note() {
	printf '%s\n' "$@" | sed 's/^/# /'
}

# ktap_pass NAME
ktap_pass() {
	ktap_count=$((ktap_count + 1))
	printf 'ok %d %s\n' "$ktap_count" "$1"
}

# ktap_fail NAME [DETAIL]...
ktap_fail() {
	ktap_count=$((ktap_count + 1))
	ktap_failures=$((ktap_failures + 1))
	printf 'not ok %d %s\n' "$ktap_count" "$1"
	shift
	[ $# = 0 ] || ktap_note "$@"
}

# ktap_skip NAME REASON
ktap_skip() {
	ktap_pass "$1 # SKIP $2"
}

# ktap_check NAME COMMAND...
# Passes if COMMAND does. It runs in a subshell, and is heard only if it fails.
ktap_check() {
	ktap_name=$1
	shift
	if ktap_output=$("$@" 2>&1); then
		ktap_pass "$ktap_name"
	else
		ktap_fail "$ktap_name" "status $?: $*" "$ktap_output"
	fi
}

# ktap_equal NAME EXPECTED ACTUAL
ktap_equal() {
	if [ "$2" = "$3" ]; then
		ktap_pass "$1"
	else
		ktap_fail "$1" "expected: $2" "     got: $3"
	fi
}

# ktap_contains NAME PART TEXT
ktap_contains() {
	case $3 in
	*"$2"*) ktap_pass "$1" ;;
	*) ktap_fail "$1" "expected to find: $2" "in: $3" ;;
	esac
}

ktap_done() {
	echo "1..$ktap_count"
	exit $((ktap_failures != 0))
}
