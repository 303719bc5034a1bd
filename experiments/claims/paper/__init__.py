"""The statements of arXiv:1410.4209, in its order and in our own words.

Lemmas, claims, propositions, corollaries and theorems share one counter, and conditions have their own.
In statements, C is a wheel's rim, h its hub, and md the least size of a landmark set.
"""

from experiments.claims.paper import cliques, introduction, paths, program, wheels, wheels_ap, wheels_nl

CLAIMS = (
    *introduction.CLAIMS,
    *paths.CLAIMS,
    *wheels.OPENING,
    *cliques.CLAIMS,
    *wheels.CLAIMS,
    *wheels_ap.CLAIMS,
    *wheels_nl.CLAIMS,
    *program.CLAIMS,
)
