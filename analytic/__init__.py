"""The algorithms of Adar and Epstein (arXiv:1410.4209), corrected where the paper is wrong.

There is one module for each family. Its ``solve`` takes a size, k, a model ("AP" or "NL") and weights in
the family's own order, and returns a `Selection`, or None when AP has no landmark set. Its ``dimension``
is the closed formula for unit weights.

>>> from analytic import wheel
>>> wheel.solve(9, 3, "NL").weight, wheel.dimension(9, 3, "NL")
(Fraction(6, 1), 6)
"""

from pkgutil import extend_path

from analytic import bipartite, complete, path, printed, wheel
from analytic.instance import Selection

# Python prefers this package to a user's folder of the same name that has no __init__.py. This keeps both importable.
__path__ = extend_path(__path__, __name__)

__all__ = ["Selection", "bipartite", "complete", "path", "printed", "wheel"]
