"""Dimensions that grow with n, proved for every n by finite automata. docs/automata.md has the proof.

A set of vertices is a *word* with one *letter* for each column, which has a bit for each layer. The fixed vertices fill
a few *lead* letters before the first column. The *row* of a pair of targets is a word too: each letter says which of
its vertices separate the pair, and which *exempt* it by being one of the two in the model NL. A set *meets* the row if
it has k of the separators, or an exemption.

A *pattern* stands for infinitely many rows, in graphs of all sizes. It is a row with some *loops*, which are letters
that may be repeated any number of times. Each choice of repeats gives an *instance*.

The lower bound is the lightest word that meets all instances of some patterns. The upper bound is such a word with a
loop of its own, which the checker accepts up to a size from which a lemma takes over. While the checker rejects the
word, the patterns that it misses are added.

| Module | Its job |
| --- | --- |
| `patterns` | Patterns, their instances, and their rotations round a ring |
| `pair_rows` | The rows of the pairs in one graph |
| `stretched_patterns` | Proves patterns for strips, hubs and a maximum distance (Lemmas 2, 3 and 7) |
| `ring_patterns` | Proves patterns for rings whose distances grow (Lemmas 4 and 8) |
| `short_runs` | The nondeterministic automaton that finds an instance which a word misses |
| `ring_seam` | What the last columns of a ring leave open for the first |
| `column_automaton` | The deterministic automaton of the words that miss none (Lemma 5) |
| `fewest_landmarks` | The lightest of those words, for every number of columns (Lemma 6) |
| `lower_bound` | The same in n, with a lightest word for each residue class |
| `upper_bound` | Proves that such a word is a landmark set for all n of its class |
| `word_basis` | A basis for each residue class, written as a word |
| `proof` | Puts these together as a theorem |
| `proof_texts`, `saved_files` | The proof in words and in LaTeX, and its automaton and tables as files |

Lemma 1, on distances, is `experiments.proofs.stretching`.
"""
