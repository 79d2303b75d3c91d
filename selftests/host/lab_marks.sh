#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317 # the files in lab_variants/ call these functions
# For every lab: the solution gets full marks, the starter none, and each variant
# of the solution in lab_variants/ loses just the checks that it names.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"

labs=$LOCKLAB_ROOT/userspace/labs
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit
declare -A loses

# variant NAME 'CHECK...'
variant() {
	folder=$lab/$1
	loses[$folder]=$2
	mkdir -p "$lab"
	cp -r "$labs/$lab/solution" "$folder"
}

# edit FILE SED_SCRIPT
edit() {
	sed -zE "$2" "$folder/$1" >edited
	! cmp -s edited "$folder/$1" || ktap_fail "$folder changes $1" "nothing matches $2"
	rewrite "$1" <edited
}

rewrite() {
	cat >"$folder/$1"
}

sorted() {
	xargs -n 1 <<<"$1" | sort | xargs
}

for lab in $(locklab lab list --json | jq -r '.labs[] | select(.kernel == null).name'); do
	variant solution ''
	locklab lab start "$lab" "$lab/starter" >/dev/null
	loses[$lab/starter]=$(jq -r '.checks[].name' "$labs/$lab/lab.json")
	# shellcheck source=/dev/null
	. "$LOCKLAB_ROOT/selftests/host/lab_variants/$lab.sh" || ktap_fail "$lab has variants"
done

locklab lab grade --trusted --json ./*/* >marks.json
ktap_equal 'lost points make the status 1' 1 $?

for folder in */*; do
	marks=$(jq --arg path "./$folder" '.submissions[] | select(.path == $path)' marks.json)
	lost=$(jq -r 'if .error == null and .max_score - .score ==
			([0, (.checks[] | select(.passed | not).max_score)] | add)
		      then .checks[] | select(.passed | not).name else "(not graded)" end' <<<"${marks:-{\}}")
	expected=$(sorted "${loses[$folder]}")
	if [[ $(sorted "$lost") == "$expected" ]]; then
		ktap_pass "$folder loses ${expected:-nothing}"
	else
		ktap_fail "$folder loses ${expected:-nothing}" \
			"$(jq -r '.error // (.checks[] | "\(.name): \(.reason // "passed")")' <<<"$marks")"
	fi
done

ktap_equal 'every lost point has a reason' '[]' \
	"$(jq -c '[.submissions[].checks[] | select((.passed | not) and (.reason | length) < 10)]' marks.json)"
ktap_equal 'nothing loses by failing to compile' '' \
	"$(jq -r '.submissions[].checks[].reason | select(test("does not compile")?)' marks.json)"

read -ra replay < <(jq -r '.submissions[] | select(.path == "./peterson/no-full-fence") |
			   .checks[] | select(.name == "tso").command' marks.json)
ktap_contains "a lost point's command replays the failure" 'This breaks "mutual exclusion"' \
	"$(env -C peterson/no-full-fence "${replay[@]}" 2>&1)"
ktap_done
