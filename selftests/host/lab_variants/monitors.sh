# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

variant if-for-while 'mesa'
edit mesa.c 's/while \(READ/if (READ/g'

variant signals-nobody 'hoare'
edit hoare.c 's/if \(!READ_ONCE\(waiters\)\)\s*return;//'

variant lowers-too-soon 'ceiling-cures'
edit ceiling.c 's/(locklab_unlock\(lock\);)\s*(set_priority\(former\);)/\2 \1/'

variant no-urgent-queue ''
edit hoare.c 's/READ_ONCE\(signallers\) \? &urgent : //; s/add\(&signallers, -?1\);//g; s/wait\(&urgent/wait(\&door/'
edit mesa.c 's/&not_(full|empty)/\&not_full/g; s/cond_signal/cond_broadcast/g'
edit ceiling.c 's/if \(ceiling > former\)\s*set_priority\(ceiling\)/set_priority(ceiling > former ? ceiling : former)/'
