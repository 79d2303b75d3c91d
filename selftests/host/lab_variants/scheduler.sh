# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash

variant harmless 'flag lost-update'
edit schedules.txt 's/: 0101/: 0011/g'

variant unfair-cycle 'tas-starves'
edit schedules.txt 's/10\+0111/10+111/'

variant stops-too-soon 'alternation flag-array'
edit schedules.txt 's/alternation: 1/alternation: 0/; s/flag-array: 01/flag-array: 0/'

variant mirrored ''
rewrite schedules.txt <<<$'tas_starves : 01+1000\r\nFlag: 1 0 0 1 # both read 0\r
lost-update: 1001\r\nalternation: 00000\r\nflag-array:1010\r'
