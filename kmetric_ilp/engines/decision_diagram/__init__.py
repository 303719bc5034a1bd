"""Dynamic programming over covering rows, kept as a binary decision diagram of all their solutions.

The columns are decided one at a time, in a fixed order. What is left of a row at some point is its *tail*: the members
and exemptions that are still undecided. A *state* says how many members each tail still needs, where a row that is
exempted or satisfied needs 0. Two partial solutions with the same state have the same completions, in AP and in NL,
so they share a node. The nodes before one column are a *layer*, and their number is its *width*.

Rows with equal tails count as one, with the larger need. Take the rim of a wheel, with a row for each pair u, v.
Once the columns near several vertices u are decided, their rows with one far vertex v all have the same tail: the
columns near v. The state keeps only the largest of those needs, and not which u it came from. So the layers stay
narrow although the number of rows is quadratic.

The paths through the diagram are exactly the solutions, whatever the weights. So the lightest solution is a shortest
path, and one diagram serves any number of weights. Nothing but the rows is used.

- `ordering` chooses the order of the columns, on which the widths depend.
- `tails` numbers the rows' tails, and `building` makes the layers from them.
- `diagram` finds the shortest paths.

For the method in general, see Bergman, Cire, van Hoeve and Hooker, "Decision Diagrams for Optimization" (2016).
"""
