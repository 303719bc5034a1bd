"""Branch and bound with Lagrangian bounds, on rows that are tightened anew at each node.

It suits blocks of up to a few hundred columns whose linear bound is some 10 to 30% too low, as in NL. There an
exemption counts for as much as its row needs, so a small fraction of one goes a long way in the linear relaxation.
Once a node has fixed some of a row's members, the row needs less, and the exemption is *tightened* to count only for
that. A simplex method would have to start afresh on such changed rows. Here the multipliers are only improved a little,
from those of the parent, and so a node costs a hundredth of what it does in branch and cut.

Floating point only advises. Each bound is worked out again in integers, by the weak duality that
`branch_and_cut/inequalities.py` explains, and holds for any multipliers. Only the rows are used, so all of this is
valid in AP and in NL.

- `lagrangian_engine` is the engine's entry. It scales the weights, and runs one search for each of the rising
  thresholds of `engines/deepening.py`. A search that finds nothing lighter proves its threshold to be a lower bound.
- `lagrangian_kernels` is the compiled depth-first search.
"""
