"""The dimension of a family with a hub, for every n, by finite automata. docs/hubs.md has the proof.

Every vertex is a few steps from the hub, so a landmark tells a target from the others of its depth only if it is near.
Being a landmark set is then a condition on windows of a few columns, and an automaton can read it.

| Module | Its job |
| --- | --- |
| `near_distances` | The table of distances, which is the same for all n (Lemmas 1 and 2) |
| `window_rows` | The covering rows that a landmark set must meet in every column (Lemmas 3 and 4) |
| `row_automaton` | The automaton of the sets that meet such rows (Lemma 5) |
| `fewest_landmarks` | The smallest such set, for every number of columns (Lemma 6) |
| `word_basis` | A basis for each residue class, written as a word |
| `hub_proof` | Puts these together as a theorem |
"""
