"""Place landmarks within a budget, so that the fewest pairs are left short.

This is budgeted maximum coverage, in which the elements are the pairs. Start reading at `placer.py`, which lets a
search for sets and several provers of bounds take turns.

| Word | Meaning |
| --- | --- |
| target | A thing to be told apart. Its *code* for a vertex is what that vertex sees of it |
| short | Of a pair that is not exempt, and has fewer than k separators in the set. Otherwise the set *settles* it |
| exempt | Of a pair that lies within the radius `within`, or in NL holds a landmark |
| need | The number of separators that a short pair still lacks |
| row | What settles a pair: its need of its separators, the *members*, or in NL one of its own two, the *exemptions* |
| prover | A generator that works in portions, and after each yields a lower bound on the short pairs of every set |

`local_search/annealing_problem.py` defines the *taken* and the *free* vertices, the *room*, and a vertex's *gain*.
"""
