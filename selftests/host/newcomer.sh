#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# The pages for a newcomer tell the truth: the tutorial's commands print what it
# shows, and the tour's functions are where it says.

# shellcheck source=selftests/support/ktap.sh
. "$LOCKLAB_ROOT/selftests/support/ktap.sh"
# shellcheck source=selftests/support/transcript.sh
. "$LOCKLAB_ROOT/selftests/support/transcript.sh"

cd "$LOCKLAB_ROOT" || exit

# Of a run's row, only the kind and the verdict are the same each time. On a busy
# machine its table has one more column.
follow_transcript tutorial "$(blocks console docs/tutorial.md |
	sed -E 's/^([a-z-]+) +[0-9]+ +[0-9.]+[kM]? .* ([a-z-]+)$/\1\n\2/; s/ (LOST +VERDICT)$/\n\1/')"

sources=$(cat module/*/*.[ch] | squeeze)
for page in tutorial tour; do
	missing=''
	while IFS= read -r line; do
		[[ $sources == *"$line"* ]] || missing+=$line$'\n'
	done < <(blocks c "docs/$page.md" | squeeze)
	ktap_equal "the $page quotes the source" '' "$missing"
done

# shellcheck disable=SC2016,SC2046 # backquotes of Markdown, and names with no spaces
{
	while read -r function file; do
		ktap_check "$function() is in $file" grep -E "^[a-z].*[ *]$function\(.*[^;]\$" "$file"
	done < <(tr '\n' ' ' <docs/tour.md | grep -oE '`\w+\(\)` +in +`[^`]+`' |
		 sed 's/`//g; s/() *in//' | sort -u)
	ktap_check "the tour's files exist" ls -d \
		$(grep -oE '`(module|userspace|uapi)/[^`]*`' docs/tour.md | tr -d '`')
}

missing=''
while read -r word; do
	grep -qix "### ${word//-/[- ]}" docs/glossary.md || missing+=" $word"
done < <({ grep -rohE 'glossary\.md#[a-z-]+' README.md docs; grep -oE '\(#[a-z-]+' docs/glossary.md; } |
	 sed 's/.*#//' | sort -u)
ktap_equal 'each link to the glossary finds its word' '' "$missing"

ktap_done
