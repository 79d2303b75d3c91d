# SPDX-License-Identifier: GPL-2.0
# Turns the lines of "measure" into the benchmark's JSON. A ratio is the median
# of the rounds' own ratios, so that the machine's drift cancels out.

def figure: rtrimstr("?") | tonumber;

def median: sort | (.[(length - 1) / 2 | floor] + .[length / 2 | floor]) / 2;

def summary:
	# Disturbed rounds are left out. If they are half or more, all count, and nothing is judged.
	map(select(.disturbed | not)) as $calm
	| (2 * ($calm | length) <= length) as $disturbed
	| if $disturbed then . else $calm end
	| map(.ours / .peer) as $ratios
	| ($ratios | median) as $ratio
	| .[0] as $first
	| {
		path: $first.path, name: $first.name, rounds: length, $disturbed,
		ours: (map(.ours) | median), peer: (map(.peer) | median),
		ratio: $ratio, ratio_min: ($ratios | min), ratio_max: ($ratios | max),
		rival: $first.rival, point: $first.point,
		bound: $first.bound, target: $first.target,
		met: (if $disturbed then null
		      elif $first.bound == ">=" then $ratio >= $first.target
		      elif $first.bound == "<=" then $ratio <= $first.target
		      else null end)
	};

# Where there are several peers, the one to beat is that which we do worst against.
def against_the_best: group_by(.rival) | map(summary) | min_by(.ratio);

def geometric_mean: map(log) | add / length | exp;

# No lock lets two CPUs outdo two lone threads, nor critical sections come faster
# than they do from one thread that never thinks.
def ceiling($grid):
	def alone($hold; $think):
		$grid[] | select(.point == { $hold, $think, threads: 1 }) | [.ours, .peer] | max;

	.point | [alone(.hold; .think) * ([.threads, 2] | min), alone(.hold; "0")] | min;

def over_the_grid:
	map(select(.path == "grid")) as $grid
	| select($grid | length == 48)
	| ($grid | map(.ratio) | geometric_mean) as $ratio
	| any($grid[]; .disturbed) as $disturbed
	| { path: "grid", name: "geometric mean", $ratio, bound: ">=", target: 1.2, $disturbed,
	    met: (if $disturbed then null else $ratio >= 1.2 end) },
	  { path: "grid", name: "geometric mean of a lock that cost nothing to contend",
	    ratio: ($grid | map(ceiling($grid) / .peer) | geometric_mean) };

[inputs | split("\t")]
| to_entries
| map(.key as $order | .value | {
	$order, path: .[0], name: .[1], bound: (if .[2] == "" then null else .[2] end),
	target: (if .[3] == "" then null else .[3] | tonumber end),
	ours: (.[4] | figure), peer: (.[5] | figure), rival: .[6],
	disturbed: any(.[4, 5]; endswith("?")),
	point: (if .[6] then { hold: .[7], think: .[8], threads: (.[9] | tonumber) } else null end)
})
| group_by([.path, .name]) | sort_by(.[0].order) | map(against_the_best)
| { schema: 1, $host, $guest, ratios: ., means: [over_the_grid] }
