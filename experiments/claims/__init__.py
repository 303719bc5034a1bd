"""Executable claims: the paper's statements, and your own conjectures.

>>> from experiments.claims import Claim, Dimension, Over, judge
>>> odd = Over("cycle", n=(3, None), k=2, where=lambda n, k: n % 2 == 1)
>>> judge(Dimension(odd, lambda n, k: 3), max_n=20).verdict
'holds'
"""

from experiments.claims.checks import Algorithm, Dimension, Every, Fact, Least
from experiments.claims.claim import Claim, Correction, judge
from experiments.claims.logic import Subset
from experiments.claims.scope import Over

__all__ = ["Algorithm", "Claim", "Correction", "Dimension", "Every", "Fact", "Least", "Over", "Subset", "judge"]
