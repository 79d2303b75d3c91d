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

# locate FUNCTION OFFSET SIZE, with the module's possible builds on stdin
# A line is given only if every build and function that this could be agrees on it.
locate() {
	local candidate section address answers

	answers=$(while IFS= read -r candidate; do
		places "$candidate" "$1" "$3" | while read -r section address; do
			source_lines "$candidate" "$section" $((address + $2))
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

# read_frame LINE
# Fails if it has no frame in a module. Sets $module, and $frame to the arguments of locate.
read_frame() {
	local pattern='([a-zA-Z0-9_.]+)\+(0x[0-9a-f]+)/(0x[0-9a-f]+) \[([a-zA-Z0-9_]+)( [0-9a-f]+)?\]'

	[[ $1 =~ $pattern ]] || return
	module=${BASH_REMATCH[4]}
	frame=("${BASH_REMATCH[1]}" $((BASH_REMATCH[2])) "${BASH_REMATCH[3]}")

	# Any other frame has the address to return to, which is past its call.
	[[ $1 =~ RIP:|WARNING:|\ pc\ : ]] || ((!frame[1])) || frame[1]=$((frame[1] - 1))
}

# Copies the log from stdin.
add_source_lines() {
	local line module frame key
	local -A digest_of known

	while LC_ALL=C IFS= read -r line || [[ -n $line ]]; do
		if [[ $line =~ locklab-vm:\ loading\ ([a-zA-Z0-9_]+)\ ([0-9a-z]+)$ ]]; then
			digest_of[${BASH_REMATCH[1]}]=${BASH_REMATCH[2]}
		elif read_frame "$line" && [[ -n ${digest_of[$module]-} ]]; then
			key="$module ${digest_of[$module]} ${frame[*]}"
			[[ -n ${known[$key]-} ]] ||
				known[$key]=$(possible_builds "$module" "${digest_of[$module]}" |
					      locate "${frame[@]}")
			line+=${known[$key]}
		fi
		printf '%s\n' "$line"
	done
}

# locate_frames FILE.ko
# Prints where each frame on stdin is, of those in this module.
locate_frames() {
	local name line module frame

	name=$(basename "$1" .ko)
	while IFS= read -r line; do
		if read_frame "$line" && [[ $module == "${name//-/_}" ]]; then
			locate "${frame[@]}" <<<"$1"
		fi
	done
}
