"""The generic solver: ways to move a solve's two bounds, and the scheduler that shares effort among them.

Start reading at `generic_solver.py`. Nothing in this package knows a family of graphs or a theorem of
arXiv:1410.4209.

| Word | Meaning |
| --- | --- |
| Tactic | A way to move the bounds. Some find lighter sets, which lowers the upper bound. Others prove lower bounds |
| Turn | One stretch of a tactic's work |
| Lane | A thread in which tactics take turns |
| Step, effort | Counted work. A step is one pass of a compiled inner loop, and a unit of effort about a second |
| Incumbent | The lightest landmark set so far |
| Row | One constraint of the integer program, usually that of a pair of vertices |
| Separator | A vertex that tells the two members of a pair apart, by its distances to them |
| Short | A pair is short for a set that holds fewer than k of its separators |
| Taken, banned, free | A vertex that is decided to be a landmark, decided not to be one, or undecided |
| Hole | A vertex that is not a landmark |
"""
