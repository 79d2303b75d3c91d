# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Holds the docs' and the sources' transcripts to what really happens. Needs ktap.sh.
#
# In a transcript, "$ " starts a command. The lines after it are parts of what
# it prints, in order and with any spacing. "..." stands for what is left out.

squeeze() {
	tr -s ' \t' ' ' | sed 's/^ //; s/ $//'
}

# blocks LANGUAGE FILE...: what a Markdown page has in code blocks of that language.
blocks() {
	sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "${@:2}"
}

# follow_command LABEL COMMAND SHOWN
# Leaves what it printed in $output, and its exit status in $status.
follow_command() {
	local rest part missing=''

	output=$(bash -c "$2" 2>&1 </dev/null)
	status=$?
	rest=$(squeeze <<<"$output")
	while IFS= read -r part; do
		[[ $rest == *"$part"* ]] || missing+="missing: $part"$'\n'
		rest=${rest#*"$part"}
	done < <(squeeze <<<"$3" | sed '/^\.\.\.$/d; /^$/d')

	if [[ $status -le 1 && -z $missing && ($3 == *[[:alnum:]]* || $status$output == 0) ]]; then
		ktap_pass "$1: $2"
	else
		ktap_fail "$1: $2" "status $status" "$missing$output"
	fi
}

# follow_transcript LABEL TEXT
follow_transcript() {
	local line command='' shown=''

	while IFS= read -r line; do
		if [[ $line == '$ '* ]]; then
			[[ -z $command ]] || follow_command "$1" "$command" "$shown"
			command=${line:2} shown=''
		else
			shown+=$line$'\n'
		fi
	done <<<"$2"
	if [[ -n $command ]]; then
		follow_command "$1" "$command" "$shown"
	else
		ktap_fail "$1 shows a command"
	fi
}
