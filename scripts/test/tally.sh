# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Reads the KTAP of test programs and keeps the score.

passed=0 failed=0 skipped=0
# A line for each failure, to repeat at the end of a long log.
failures=()

# fail WHAT WHY: a failure that no test reported itself.
fail() {
	failed=$((failed + 1))
	failures+=("$1: $2")
	printf 'FAIL %s: %s\n' "$1" "$2"
}

# skip WHAT WHY: the same for something that was not run.
skip() {
	skipped=$((skipped + 1))
	printf 'skip %s: %s\n' "$1" "$2"
}

# judge NAME STATUS TENTHS_OF_A_SECOND LIMIT LINE...
judge() {
	local name=$1 status=$2 tenths=$3 limit=$4
	local line plan='' results=0 good=0 bad=0 skips=() flaw='' verdict=ok
	shift 4

	for line; do
		if [[ $line =~ ^1\.\.([0-9]+) ]]; then
			plan=$((10#${BASH_REMATCH[1]}))
			((plan)) || [[ ${line^^} != *'# SKIP'* ]] || skips+=("${line#* }")
		elif [[ $line =~ ^not\ ok( |$) ]]; then
			results=$((results + 1)) bad=$((bad + 1))
			failures+=("$name: $line")
		elif [[ $line =~ ^ok( |$) ]]; then
			results=$((results + 1))
			if [[ ${line^^} == *'# SKIP'* ]]; then
				skips+=("${line#ok }")
			else
				good=$((good + 1))
			fi
		elif [[ $line == 'Bail out!'* ]]; then
			flaw=$line
		fi
	done

	# Status 4 is how a kselftest says that it skipped.
	((status != 4 || ${#skips[@]} == 0)) || status=0
	if ((status == -1)); then
		flaw='never finished'
	elif ((status && tenths >= limit * 10 - 10)); then
		flaw="timed out after $limit seconds"
	elif ((status > 128)); then
		flaw="killed by signal $((status - 128))"
	elif [[ -z $plan ]]; then
		flaw='printed no plan'
	elif ((results != plan)); then
		flaw="planned $plan tests and ran $results"
	elif ((status && !bad)); then
		flaw="exited with status $status"
	elif ((results + ${#skips[@]} == 0)); then
		flaw='ran no test'
	fi

	[[ -z $flaw ]] || bad=$((bad + 1)) failures+=("$name: $flaw")
	if ((bad)); then
		verdict=FAIL
		printf '    %s\n' "$@"
	fi
	printf '%-4s %-36s %4d passed %5d.%d s%s\n' "$verdict" "$name" "$good" \
		$((tenths / 10)) $((tenths % 10)) "${flaw:+  $flaw}"
	((${#skips[@]} == 0)) || printf '       skipped: %s\n' "${skips[@]}"
	passed=$((passed + good)) failed=$((failed + bad)) skipped=$((skipped + ${#skips[@]}))
}

# tally SUITE LIMIT: judges each program on standard input as it ends. An end mark
# has the program's status, and then its time if its lines were held back.
tally() {
	local line name='' lines=() start now status tenths

	while LC_ALL=C IFS= read -r line || [[ -n $line ]]; do
		now=$((${EPOCHREALTIME//[.,]/} / 100000))
		case $line in
		*'@@locklab begin '*)
			name=$1/${line#*@@locklab begin } lines=() start=$now ;;
		'@@locklab end '*)
			read -r _ _ status tenths <<<"$line"
			judge "$name" "$status" "${tenths:-$((now - start))}" "$2" "${lines[@]}"
			name='' ;;
		?*)
			lines+=("$line") ;;
		esac
	done
	[[ -z $name ]] || judge "$name" -1 $((now - start)) "$2" "${lines[@]}"
}

print_score() {
	local rest=''

	((${#failures[@]} == 0)) || printf 'failed: %s\n' "${failures[@]}"
	((!skipped)) || rest=", $skipped skipped"
	echo "$passed passed, $failed failed$rest"
}
