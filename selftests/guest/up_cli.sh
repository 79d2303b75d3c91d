#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# On one CPU, switching interrupts off is a lock.

# shellcheck source=selftests/support/ktap.sh
. ./support/ktap.sh
# shellcheck source=selftests/support/cli.sh
. ./support/cli.sh

ktap_check irq_keeps_out_threads_and_the_interrupt \
	until_interrupt_acquires irq --irq-rate 1000 --hold 20us --threads 3
holds run_says_that_it_took_the_uniprocessor_path "$scratch/out" '
	.machine.cpus == 1 and .machine.more_threads_than_cpus and
	(.results[0] | .uniprocessor and .context == "irq" and .lost_updates == 0)'
ktap_check preemption_still_breaks_no_lock until_verdict lost-updates none --hold 20us

ktap_done
