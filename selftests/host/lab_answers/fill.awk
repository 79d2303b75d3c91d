# SPDX-License-Identifier: GPL-2.0
# awk -f fill.awk ANSWER SOLUTION: the solution, with the answer's parts in place of its own.
# A line of "--" ends a part. What comes before a line of "==" goes before the first function.

NR == FNR && $0 == "--" { count++; next }
NR == FNR && $0 == "==" { preamble = parts[0]; parts[0] = ""; next }
NR == FNR { parts[count + 0] = parts[count + 0] $0 "\n"; next }

/^static .*\)$/ { printf "%s", preamble; preamble = "" }
/BEGIN SOLUTION/ { printf "%s", parts[used++]; replaced = 1 }
!replaced { print }
/END SOLUTION/ { replaced = 0 }
