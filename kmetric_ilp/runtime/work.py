"""How work is counted: what each operation costs, in two units.

A *step* is one turn of a compiled inner loop, which takes a few nanoseconds. A unit of *effort* is about a second of
steps. Work is counted and not timed, so a solve on one thread always takes the same path.

These costs decide only whose turn it is, and which of two exact methods is the cheaper. A wrong one can make a solve
slow, but never wrong. To check one, compare a tactic's time in `kmetric solve --stats` with its effort.

The checkers share nothing with the solving side, so they keep their own costs.
"""

STEPS_PER_EFFORT = 2e8

# ---- Distances and pairs

STEPS_PER_HEAP_ENTRY = 15
"""What it costs Dijkstra's algorithm to put one vertex into its heap and to take it out again."""

# ---- Rows

STEPS_PER_PRESOLVED_ENTRY = 25
STEPS_PER_CALL_ON_ROWS = 60_000
"""What Python's own work costs, each time that the rows are presolved or a set is tested."""

# ---- CP-SAT, and branch and cut

EFFORT_TO_LOAD_CUTS = 0.03
"""Branch and cut has more to import and to set up than CP-SAT, so the easiest graphs are left to CP-SAT."""

# ---- Branch and bound

SEARCH_STEPS_PER_EFFORT = 0.6 * STEPS_PER_EFFORT
"""The search's steps are dearer than most."""
EFFORT_TO_START_SEARCH = 0.005
EFFORT_PER_EXAMINED_CELL = 1e-9
"""The search starts by comparing cells of the table of distances, to find the shortest rows."""
STEPS_TO_ENTER_NODE = 2
STEPS_TO_BRANCH = 10
STEPS_PER_HANDED_NODE = 4000
"""What it costs to hand one node to the kernel."""
STEPS_PER_ORBIT = 12_000
"""What it costs to make the branch for one orbit."""

# ---- The search of small sets, and counting incidences

STEPS_PER_CALL_ON_SMALL_SETS = 10_000
INTERSECTED_WORDS_PER_STEP = 3
EFFORT_TO_START_COUNTING = 0.02
EFFORT_PER_COUNTED_CELL = 8e-9

# ---- Local search on rows

STEPS_PER_WALK = 50_000
STEPS_PER_WALKED_ENTRY = 10
"""What it costs, for each entry of the rows, to set up a walk."""
STEPS_PER_FLIP = 20

# ---- Local search on the table of distances

SWAP_STEPS_PER_EFFORT = 1.7 * STEPS_PER_EFFORT
"""These kernels' steps are cheaper than most."""
EFFORT_TO_LOAD_SWAPS = 0.02
STEPS_PER_COMPARED_PAIR = 6
STEPS_PER_CRITICAL_PAIR = 10
SCORED_COLUMNS_PER_STEP = 8
"""Vector instructions compare this many entries in the time of one step."""
STEPS_PER_SPLIT = 30_000
"""What Python's own work costs, each time that a landmark splits the classes of the targets."""
STEPS_PER_SORTED_TARGET = 20
STEPS_PER_MERGED_ENTRY = 1
"""What it costs, for each entry of the table, to merge the columns of each orbit."""
