"""Dimensions that grow with n, proved for every n by finite automata. docs/automata.md has the proof.

The graph has one vertex for each layer and column, and perhaps a few fixed vertices in no column. The *targets* are
what must be told apart: vertices, edges or both. A set of vertices is a *word* with one *letter* for each column, which
has a bit for each layer. The fixed vertices fill a few *lead* letters before the first column.

The *row* of a pair of targets is its covering constraint, written as a word too. Each letter says which of the column's
vertices separate the pair. In the model NL a pair needs no separators if one of its two vertices is a landmark, so the
row also marks those two as *exemptions*. A set *meets* the row if it has k of the separators, or an exemption.

A *pattern* is a row with some *loops*, which are letters that may be repeated any number of times. Each choice of
repeats gives an *instance*. To prove a pattern is to show that each instance contains the row of some pair, in the
graph of its length. Every landmark set then meets all instances.

So the lightest word that meets some proved patterns is a lower bound. Such a word has a loop of its own, and so gives a
set for each n of a residue class. `is_landmark_set`, the checker, tests those sets up to a number of columns from which
Lemma 7 or 8 carries them to all larger graphs. That is the upper bound. If the checker rejects one, patterns of the
pairs that it leaves short are added, and the lower bound is found again.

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
