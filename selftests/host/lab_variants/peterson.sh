# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

variant no-full-fence 'tso pso kernel'
edit peterson.c 's/smp_mb\(\);//'

variant no-store-fence 'pso kernel'
edit peterson.c 's/smp_wmb\(\);//'

variant keeps-the-turn 'sc gives-up tso pso kernel'
edit peterson.c 's/turn, other/turn, me->slot/'

variant with-a-victim ''
edit peterson.c 's/smp_wmb/smp_mb/; s/WRITE_ONCE\(lock->turn, other\);\s*smp_mb\(\);/smp_store_mb(lock->turn, me->slot);/'
edit peterson.c 's/turn\) == other/turn) != other/; s/\bturn/victim/g'
