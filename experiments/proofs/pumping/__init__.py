"""A bounded dimension of rings and strips for every n, by pumping. docs/pumping.md has the proof, with the same names.

Far from a landmark, distances grow by the *gain* c with every *period* of P columns. So columns can be added to a long
*stretch* that holds no landmark, or taken from it, and a landmark set stays one. That is *pumping*. A few landmarks in
a large graph always leave such stretches, so finitely many graphs settle all.

A *target* is a thing to be told apart: a vertex, an edge, or either, by the variant. The *span* of a pair is the number
of columns from one target to the other. A landmark *ties* a pair if it is equally far from both. A pair is *local* if
all far vertices tie it, and then the dimension is not bounded, or there is no landmark set.

| Module | Its job |
| --- | --- |
| `infinite_cover`, `constants` | The distances of a ring, and the constants that they give |
| `strip_tables`, `strip_ties` | The same for a strip, and the pairs that its vertices tie |
| `patterns` | Landmark sets that can be placed in a graph of any size |
| `pump` | What a pumping lemma tells the rest of the proof |
| `rings`, `strips` | Check a lemma's assumptions, and give it as a `Pump` |
| `residue_classes` | Has the solver establish the finitely many facts from which a lemma gives all others |
| `arguments` | The lemmas in LaTeX, for theorem.tex |
"""
