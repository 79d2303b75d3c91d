#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The guest's shell, on a pseudo-terminal.
# shellcheck disable=SC2016,SC2317 # other shells expand what is quoted; await calls the rest

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=selftests/support/vm.sh
. "$LOCKLAB_ROOT/selftests/support/vm.sh"

# It keeps the terminal open until it has the modes that it had before.
cat >session <<'EOF'
stty rows 30 cols 100
tty >terminal
stty -g >before
sh -c 'echo $$ >pid; exec locklab-vm --timeout 300'
echo $? >status
stty -g >after
until [ -e leave ]; do sleep 0.05; done
EOF

open_shell() {
	rm -f keys leave after
	mkfifo keys
	exec 3<>keys
	: >screen
	SHELL=/bin/sh TERM=xterm script -qfc '. ./session' /dev/null <keys >screen 2>&1 &
	guest=$!
}

close_shell() {
	touch leave
	wait $guest
}

has_ended() {
	[[ -s after ]]
}

shows_or_has_ended() {
	grep -aE "$1" screen || has_ended
}

# answers NAME KEYS PATTERN: the pattern must not match the echo of the keys.
answers() {
	printf '%b' "$2" >&3
	await shows_or_has_ended "$3"
	ktap_check "$1" grep -aE "$3" screen
}

has_old_modes() {
	[[ $(stty -g -F "$(<terminal)") == "$(<before)" ]]
}

open_shell
await shows_or_has_ended '# '
ktap_check 'the escape key is named at the start' grep -aF 'Ctrl-] ends the guest' screen
answers "it has the window's size" 'echo size=$(stty size)\r' 'size=30 100'
# As a window that is dragged.
for columns in {101..123}; do
	stty -F "$(<terminal)" rows 41 cols "$columns"
done
answers 'a program is told of a new size' \
	'until [ "$(stty size)" = "41 123" ]; do :; done; echo size=$(stty size)\r' 'size=41 123'

printf 'su alice\r' >&3
await shows_or_has_ended '\$ '
answers 'after su, the terminal opens by each of its names' \
	'for t in /dev/stdout /dev/tty $(tty); do printf "<$(id -u)>" >$t; done\r' '(<1000>){3}'
answers 'after su, a job can be started' 'sh -c '\''echo job=$((1 + 1)); exec sleep 1000'\''\r' job=2
answers 'and Ctrl-C ends it' '\003' '\^C'
answers 'and not the shell' 'echo then=$?,$(id -u)\r' 'then=130,1000'

answers 'a command can stop listening' \
	'stty raw; trap "" INT; echo deaf=$((1 + 1)); sleep 1000\r' deaf=2
head -c 300000 /dev/zero | tr '\0' x >&3
printf '\035' >&3
await has_ended
ktap_equal 'the escape key ends the guest all the same, after a long paste' 130 "$(<status)"
ktap_equal 'the terminal is as it was' "$(<before)" "$(<after)"
close_shell

open_shell
await shows_or_has_ended 'Ctrl-]'
await eval '! has_old_modes'
kill -KILL "$(<pid)"
ktap_check 'the terminal is put back even after SIGKILL' await has_old_modes
close_shell

open_shell
printf 'exit 7\r' >&3
await has_ended
ktap_equal "typing ahead works, and exit gives the shell's status" "7 $(<before)" "$(<status) $(<after)"
close_shell

ktap_done
