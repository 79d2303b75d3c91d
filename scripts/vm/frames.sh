# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# Puts file and line to the frames of a kernel's log that are in our modules.

# places FILE.ko FUNCTION SIZE
# Prints the section and address of each such function. Static ones may share a name.
# The kernel's "size" is the distance to the next symbol.
places() {
	local section address size next

	"${binutils}objdump" -t "$1" | awk '/^[0-9a-f]+ / && NF > 4 && $NF !~ /^\$|^\.L/ {
		print $(NF - 2), $1, $(NF - 1), $NF }' | LC_ALL=C sort |
		awk -v name="$2" '
			wanted && ($1 != section || $2 "" != address) {
				print wanted, $1 == section ? $2 : ""
				wanted = ""
			}
			$4 == name { section = $1; address = $2 ""; wanted = $1 " " $2 " " $3 }
			END { if (wanted) print wanted }' |
		while read -r section address size next; do
			if [[ -n $next ]]; then
				((0x$next - 0x$address == $3))
			else
				((0x$size <= $3))
			fi || continue
			echo "$section 0x$address"
		done
}

# source_lines FILE.ko SECTION ADDRESS
# The innermost line first. What the kernel's headers inlined there is left out.
source_lines() {
	local built_in line lines=() own=()

	built_in=$(LC_ALL=C readelf --debug-dump=info --dwarf-depth=1 "$1" 2>/dev/null |
		   sed -nE '/DW_AT_comp_dir/ { s/^[^:]*: (\([^)]*\): )*//p; q }' || true)
	while IFS= read -r line; do
		line=${line% (discriminator*} line=${line#"$built_in/"} line=${line#./}
		[[ $line =~ :[1-9][0-9]*$ ]] || continue
		lines+=("${line/#*..\/..\/..\/module\//module/}")
		[[ $line =~ (^|/)(include/(linux|asm-generic|vdso|uapi)|arch/[^/]+/include)/ ]] ||
			own+=("${lines[-1]}")
	done < <("${binutils}addr2line" -i -e "$1" -j "$2" "$(printf %x "$3")" 2>/dev/null)
	((${#own[@]})) || own=("${lines[@]:0:1}")
	line=$(printf '%s, inlined at ' "${own[@]}")
	printf '%s\n' "${line%, inlined at }"
}

# locate MODULE DIGEST FUNCTION OFFSET SIZE
# A line is given only if every build and function that this could be agrees on it.
locate() {
	local file section address answers

	answers=$(possible_builds "$1" "$2" | while IFS= read -r file; do
		places "$file" "$3" "$5" | while read -r section address; do
			source_lines "$file" "$section" $((address + $4))
		done
	done | sort -u)
	if [[ -z $answers ]]; then
		echo ' (line not known)'
	elif [[ $answers == *$'\n'* ]]; then
		echo " (one of: ${answers//$'\n'/; })"
	else
		echo " at $answers"
	fi
}

# Copies the log from stdin.
add_source_lines() {
	local frame='([a-zA-Z0-9_.]+)\+(0x[0-9a-f]+)/(0x[0-9a-f]+) \[([a-zA-Z0-9_]+)( [0-9a-f]+)?\]'
	local line module function offset size key
	local -A digest_of known

	while LC_ALL=C IFS= read -r line || [[ -n $line ]]; do
		if [[ $line =~ locklab-vm:\ loading\ ([a-zA-Z0-9_]+)\ ([0-9a-z]+)$ ]]; then
			digest_of[${BASH_REMATCH[1]}]=${BASH_REMATCH[2]}
		elif [[ $line =~ $frame && -n ${digest_of[${BASH_REMATCH[4]}]-} ]]; then
			function=${BASH_REMATCH[1]} offset=$((BASH_REMATCH[2]))
			size=${BASH_REMATCH[3]} module=${BASH_REMATCH[4]}

			# Any other frame has the address to return to, which is past its call.
			[[ $line =~ RIP:|WARNING:|\ pc\ : ]] || ((!offset)) || offset=$((offset - 1))
			key="$module ${digest_of[$module]} $function $offset $size"
			# shellcheck disable=SC2086 # its words are the arguments
			[[ -n ${known[$key]-} ]] || known[$key]=$(locate $key)
			line+=${known[$key]}
		fi
		printf '%s\n' "$line"
	done
}
