#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# shellcheck disable=SC2317 # the files in lab_answers/ call answer()
# Right answers in styles other than the solution's get full marks, and wrong ones lose
# just the checks that they name. Only the checker's part is graded, so no guest boots.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"

labs=$LOCKLAB_ROOT/userspace/labs
answers=$LOCKLAB_ROOT/selftests/host/lab_answers
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit
declare -A loses

# A lab with only the checker's checks of this one file.
make_lab() {
	mkdir -p "labs/$1"
	cp -rL "$labs/$lab/." "labs/$1"
	jq --arg file "$2" '.checks |= map(select(.file == $file and .type == "check")) |
			    .number = $ARGS.positional[0]' "$labs/$lab/lab.json" \
		--jsonargs "$((++number))" >"labs/$1/lab.json"
}

# answer FILE NAME 'CHECK...'|error <PARTS
answer() {
	local folder=${1%.c}/$2

	[[ -d labs/${1%.c} ]] || make_lab "${1%.c}" "$1"
	mkdir -p "answers/$folder"
	awk -f "$answers/fill.awk" - "$labs/$lab/solution/$1" >"answers/$folder/$1"
	loses[$folder]=$(xargs -n 1 <<<"$3" | sort | xargs)
}

# For the answers that take seconds each.
slow_answer() {
	[[ ! ${LOCKLAB_THOROUGH:-} ]] || answer "$@"
}

for file in "$answers"/*.sh; do
	lab=$(basename "$file" .sh)
	# shellcheck source=/dev/null
	. "$file"
done

cd answers || exit
locklab lab grade --labs "$work/labs" --json -- */* >../marks.json 2>../errors
while IFS='|' read -r folder lost why; do
	if [[ $lost == "${loses[$folder]}" && $why != *'does not compile'* ]]; then
		ktap_pass "$folder: ${lost:-full marks}"
	else
		ktap_fail "$folder: ${loses[$folder]:-full marks}" "got: ${lost:-full marks}" "$why"
	fi
	unset "loses[$folder]"
done < <(jq -r '.submissions[] | [.checks[]? | select(.passed | not)] as $lost |
		[.path, if .error then "error" else $lost | map(.name) | sort | join(" ") end,
		 (.error // ($lost | map(.reason) | join(" ")) | gsub("\n"; " "))] | join("|")' ../marks.json)
ktap_equal 'every answer was graded' '' "${!loses[*]}"
ktap_done
