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
COMPARED_CELLS_PER_STEP = 4
"""NumPy compares about this many distances in the time of one step of a kernel."""
STEPS_PER_HASHED_VERTEX = 25
STEPS_PER_CALL_ON_VECTORS = 40_000
STEPS_PER_COMPARED_FINGERPRINT = 20
"""Comparing two vertices' bytes costs about as much as this many steps of a search."""
COMPARED_BYTES_PER_STEP = 16
"""Comparing this many bytes of two vectors takes about as long as one step of a search."""
STEPS_PER_SEARCHED_PAIR = 10

# ---- Rows

STEPS_PER_PRESOLVED_ENTRY = 25
STEPS_PER_CALL_ON_ROWS = 60_000
"""What Python's own work costs, each time that the rows are presolved or a set is tested."""
USUAL_STEPS_PER_COMPARED_ENTRY = 10
"""For an estimate of the search for dominated rows or columns."""
STEPS_PER_LOOKUP = 6
"""What a binary search in a row counts for in a budget of steps."""

# ---- Engines in general, CP-SAT, and branch and cut

EFFORT_TO_LOAD_CUTS = 0.03
"""Branch and cut has more to import and to set up than CP-SAT, so the easiest graphs are left to CP-SAT."""
EFFORT_TO_START_ENGINE = 0.002
ENGINE_EFFORT_PER_ENTRY = 2e-7
"""The least that an engine takes for its first look at one entry of a row."""
EFFORT_TO_LOAD_SOLVER = 0.5
"""For `place`, most of whose small problems are settled in less time than this."""
CPSAT_EFFORT_PER_ENTRY = 2e-6
"""The seconds that it takes to build and load one entry of the rows."""
CPSAT_EFFORT_PER_UNIT = 1.5
"""The seconds behind one unit of CP-SAT's deterministic time."""
STEPS_PER_SIMPLEX_RUN = 60_000
STEPS_PER_SIMPLEX_ROW = 16
"""For each row, in each iteration."""
STEPS_PER_INVERSE_ENTRY = 50
STEPS_PER_EXACT_BOUND = 50_000
STEPS_PER_ROUNDING = 60_000
STEPS_PER_ROUNDED_ENTRY = 4
STEPS_PER_CUT_SELECTION = 2_500_000
STEPS_PER_CUT_ENTRY = 25
STEPS_PER_ELIMINATED_ENTRY = 10
"""For an estimate of the elimination that finds zero-half cuts."""

# ---- Decision diagrams, and Lagrangian bounds

EFFORT_TO_START_DIAGRAM = 0.02
DIAGRAM_EFFORT_PER_TABLE_CELL = 7e-10
"""Finding the short rows compares two cells of the table for each pair and vertex."""
STEPS_PER_DIAGRAM_ENTRY = 60
STEPS_PER_DIAGRAM_LAYER = 40_000
STEPS_PER_DIAGRAM_NODE = 100
STEPS_PER_DIAGRAM_CELL = 2
LAGRANGIAN_STEPS_PER_EFFORT = 3e8
STEPS_PER_LAGRANGIAN_CALL = 10_000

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
