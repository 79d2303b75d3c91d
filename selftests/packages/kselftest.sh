#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The guest tests, installed as kselftests and run by the kernel's own runner.

# shellcheck source=selftests/support/ktap.sh
. ../support/ktap.sh
# shellcheck source=selftests/support/cli.sh
. ../support/cli.sh

tests=$scratch/kselftest_install
mkdir "$tests"
echo futex:run.sh >"$tests/kselftest-list.txt"

ktap_check 'they install' make -C "$LOCKLAB_ROOT" install-tests INSTALL_PATH="$tests"
expect "the kernel's own tests stay listed" 0 futex:run.sh "$tests/run_kselftest.sh" --list

output=$(locklab-vm --cpus 1 --add "$tests" -- "$tests/run_kselftest.sh" \
	-t locklab:abi -t locklab:hang_philosophers.sh -t locklab/up:up_interrupts 2>&1)
for test in 'locklab: abi' 'locklab: hang_philosophers.sh' 'locklab/up: up_interrupts'; do
	ktap_check "the runner passes $test" grep -x "ok [0-9]* selftests: $test" <<<"$output"
done
ktap_done
