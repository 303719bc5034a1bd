"""Executable claims: the paper's statements, and your own conjectures.

A `Claim` has a sentence and a *check*, which says the same in Python about a range of graphs (`Over`). `judge` decides
one check, and `experiments.audit` a list of claims. The scope of a verdict is "all n" if it is proved for every
size in the range, and "range" if finitely many graphs were tested.

>>> from experiments.claims import Claim, Dimension, Over, judge
>>> odd = Over("cycle", n=(3, None), k=2, where=lambda n, k: n % 2 == 1)
>>> judge(Dimension(odd, lambda n, k: 3), max_n=12).verdict
'holds'
"""

from experiments.claims.checks import Algorithm, Dimension, Every, Fact, Least
from experiments.claims.claim import Claim, Correction
from experiments.claims.judging import judge
from experiments.proofs.set_logic.scope import Over
from experiments.proofs.set_logic.subsets import Subset

__all__ = ["Algorithm", "Claim", "Correction", "Dimension", "Every", "Fact", "Least", "Over", "Subset", "judge"]
