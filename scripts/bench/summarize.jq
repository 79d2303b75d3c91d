# SPDX-License-Identifier: GPL-2.0
# Turns the lines of "measure" into the benchmark's JSON. A ratio is the median
# of the rounds' own ratios, so that the machine's drift cancels out.

def median: sort | (.[(length - 1) / 2 | floor] + .[length / 2 | floor]) / 2;

def summary:
	map(.ours / .peer) as $ratios
	| ($ratios | median) as $ratio
	| .[0] as $first
	| {
		path: $first.path, name: $first.name, rounds: length,
		ours: (map(.ours) | median), peer: (map(.peer) | median),
		ratio: $ratio, ratio_min: ($ratios | min), ratio_max: ($ratios | max),
		bound: $first.bound, target: $first.target,
		met: (if $first.bound == ">=" then $ratio >= $first.target
		      elif $first.bound == "<=" then $ratio <= $first.target
		      else null end)
	};

[inputs | split("\t")]
| to_entries
| map(.key as $order | .value | {
	$order, path: .[0], name: .[1], bound: (if .[2] == "" then null else .[2] end),
	target: (if .[3] == "" then null else .[3] | tonumber end),
	ours: (.[4] | tonumber), peer: (.[5] | tonumber)
})
| { schema: 1, $host, $guest,
    ratios: (group_by([.path, .name]) | sort_by(.[0].order) | map(summary)) }
