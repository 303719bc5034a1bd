"""Local searches. They find light sets and prove nothing, so whoever uses one tests its sets again.

| Search | Works on | Start reading at |
| --- | --- | --- |
| Row weighting | The known rows. It suits graphs whose rows are short | `row_weighting.py` |
| Swaps | The table of distances. It builds no rows, so it suits graphs whose rows are long and many | `restarts.py` |
| Annealing | Counts of short pairs. It serves `place`, whose sets must fit a budget | `annealing.py` |

A *target* is a thing to be told apart, usually a vertex, and a *column* is a possible landmark. A pair of targets is
*short* for a set if fewer than k of its landmarks separate the pair. A *row* is the covering constraint of one pair.
"""
