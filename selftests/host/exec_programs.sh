#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# Debian's pigz and zstd give the same output on locklab's locks as on glibc's.
# shellcheck disable=SC2016 # the guest's shell expands what is quoted

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"

"$LOCKLAB_ROOT/scripts/setup" programs || exit
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch" || exit

kinds=(spin ticket mcs two-phase)
cp "$(command -v pigz)" "$(command -v zstd)" .
# Enough for several of pigz's blocks, and of zstd's smallest jobs.
seq 40000 >pigz.in
seq 300000 >zstd.in

locklab-vm --add "$scratch" --get "$scratch/results" -- sh -c '
	pigz="./pigz -p4 -1 -b 32 -n" zstd="./zstd -T4 -1 -B524288"
	mkdir results
	$pigz <pigz.in >results/pigz
	$zstd <zstd.in >results/zstd
	for kind; do
		for command in "$pigz" "$zstd"; do
			name=${command%% *}
			locklab exec --mutex "$kind" -- $command <"$name.in" \
				>"results/$name.$kind" 2>"results/$name.$kind.err"
			locklab stats --json >"results/$name.$kind.json"
		done
	done' sh "${kinds[@]}"
ktap_equal 'the guest ran them all' 0 $?

cd results || exit
ktap_check 'the plain runs compress their input' \
	bash -c 'pigz -d <pigz | cmp - ../pigz.in && zstd -d <zstd | cmp - ../zstd.in'
for kind in "${kinds[@]}"; do
	for program in pigz zstd; do
		ktap_check "$program on $kind gives the same output" cmp "$program" "$program.$kind"
		ktap_check "stats shows its acquisitions" jq -e --arg kind "$kind" --arg in "@$program" \
			'[.objects[] | select(.kind == $kind and (.name | contains($in))).acquisitions] |
			 add > 10' "$program.$kind.json"
	done
done

ktap_done
