"""Proofs for every n, by Büchi's decision procedure for logic on finite words.

A set of vertices of a path, a wheel, a fan, a complete or a complete bipartite graph is written as a word with one
letter for each vertex. The words of the sets that make a statement true, on graphs of all sizes, then form a regular
language. Questions about infinitely many graphs become questions about one finite automaton.

| Module | Its job |
| --- | --- |
| `subsets` | The language in which statements about a set are written |
| `scope` | The graphs, values of k and models that a statement is about |
| `positions` | The automata of atomic statements, such as "x comes just before y" |
| `word_families` | How a family's graphs are words, and which vertices separate which |
| `statement_language` | Translates a statement about a set into its automaton |
| `path_sets` | Does so on paths, whose distances are not bounded |
| `lightest_sets` | The lengths of a language's words, and the fewest landmarks in a word of each length |
| `safe_code` | Admits only the Python functions that can be translated, or run on all n at once |
| `proofs` | Puts these together for each kind of claim |

The automata themselves are in `experiments.proofs.automata`. Nothing here knows the paper or `analytic`. All that it is
told of a family is which vertices are adjacent.
"""
