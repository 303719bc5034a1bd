"""The generic solver: ways to move a solve's two bounds, and the scheduler that shares effort among them.

Start reading at `generic_solver.py`. Nothing in this package knows a family of graphs or a theorem of the paper.

| Word | Meaning |
| --- | --- |
| Tactic | A way to move the bounds. Some find lighter sets, which lowers the upper bound. Others prove lower bounds |
| Turn | One stretch of a tactic's work |
| Lane | A thread in which tactics take turns |
| Step, effort | Work that is counted. A unit of effort is about a second of steps; see `runtime/work.py` |
| Incumbent | The lightest landmark set so far |
| Row | One constraint of the integer program, usually that of a pair of vertices |
| Short | A pair is short for a set that holds fewer than k of its separators |
| Taken, banned, free | A vertex that is decided to be a landmark, decided not to be one, or undecided |
| Hole | A vertex that is not a landmark |
"""
