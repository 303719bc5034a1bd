"""From a family of graphs to a formula for its dimension, or to a verdict on a statement about it.

`formula_run` picks one of three kinds of run. Each has a module that computes its rows, and one that reads them:

| Kind | Computes | Reads |
| --- | --- | --- |
| A guess or a test on a range of n | `formula_plan` | `range_conclusion` |
| A proof for all n | `proof_run` | `proof_conclusion` |
| One of those for each m | `each_m` | `each_m` |

Each gives a `Conclusion`, which `verdict_wording` puts into words.
"""
