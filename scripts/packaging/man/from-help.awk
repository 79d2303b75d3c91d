# SPDX-License-Identifier: GPL-2.0
# Turns a command's --help into its man page, so that the two cannot disagree.
#
# usage: COMMAND --help | awk -v name=PAGE -v version=VERSION -f from-help.awk

function roff(text) {
	gsub(/\\/, "\\e", text)
	gsub(/-/, "\\-", text)
	gsub(/'/, "\\(aq", text)
	return "\\&" text
}

# The first sentence after the usage says what the command does.
NR == 1 {
	sub(/^usage: /, "")
	usage = $0
	next
}

!started && NF {
	started = 1
	summary = tolower(substr($0, 1, 1)) substr($0, 2)
	sub(/\.( .*)?$/, "", summary)
	printf ".TH %s 1 \"\" \"locklab %s\"\n", toupper(name), version
	printf ".SH NAME\n%s \\- %s\n", name, summary
	printf ".SH SYNOPSIS\n%s\n.SH DESCRIPTION\n", roff(usage)
}

# An example or a table, which is indented, keeps its lines.
{
	indented = !in_option && /^  +[^ -]/
	if (verbatim && !indented)
		print ".fi"
	if (indented && !verbatim) {
		print gap ? ".PP\n.nf" : ".nf"
		gap = 0
	}
	verbatim = indented
}

!NF {
	gap = started
	in_option = 0
	next
}

# An option and its value's name; then its help, which may go on below.
/^  -/ {
	match($0, /^  [^ ]+( [A-Z][^ a-z]+(\.[a-z]+)?| [A-Z]| [a-z|]+\|[a-z]+)? /)
	help = substr($0, RLENGTH + 1)
	printf ".TP\n.B %s\n", roff(substr($0, 3, RLENGTH - 3))
	sub(/^ +/, "", help)
	print roff(help)
	in_option = 1
	gap = 0
	next
}

{
	if (gap)
		print ".PP"
	gap = 0
	if (in_option)
		sub(/^ +/, "")
	print roff($0)
}

END {
	if (verbatim)
		print ".fi"
	print ".SH SEE ALSO\n.BR locklab (1)"
}
