"""What is proved here and is not in the paper: that the corrected program is right, and the dimensions of fans.

A fan is a path with a hub that is adjacent to all of it. md is the least size of a landmark set.
"""

from collections.abc import Callable

from experiments.claims.checks import Dimension, Every
from experiments.claims.claim import Claim
from experiments.claims.paper.program import accepted_by_corrected_program
from experiments.claims.paper.terms import BOTH, rounded_up, wheels
from experiments.proofs.set_logic.scope import Over, Span


def _program(name: str, k: Span, models: str) -> Claim:
    return Claim(
        f"Corrected program, {name}",
        "For n >= 9, the landmark sets of a wheel are those whose rim the dynamic program's automaton accepts.",
        Every(wheels(9, k, models), lambda L: L.landmark().iff(accepted_by_corrected_program(L)), reach=15),
    )


def _fan(k: int, models: str, first: int, stated: str, formula: Callable[[int], int | None]) -> Claim:
    return Claim(
        f"Fans, {models.replace(' ', ' and ')}, k = {k}",
        f"For a fan of n >= {first} vertices, {stated}.",
        Dimension(Over("fan", (first, None), k, models), lambda n, k: formula(n)),
    )


CLAIMS = (
    _program("k = 1", 1, BOTH),
    _program("AP, k = 2", 2, "AP"),
    _program("AP, k = 3", 3, "AP"),
    _program("NL, k = 2", 2, "NL"),
    _program("NL, k = 3, 4", (3, 4), "NL"),
    _fan(1, BOTH, 8, "md is floor(2n/5)", lambda n: 2 * n // 5),
    _fan(2, "AP", 7, "md is ceil(n/2)", lambda n: rounded_up(n, 2)),
    _fan(3, "AP", 6, "md is ceil(4n/5)", lambda n: rounded_up(4 * n, 5)),
    _fan(4, "AP", 2, "there is no landmark set", lambda n: None),
    _fan(2, "NL", 6, "md is floor(n/2)", lambda n: n // 2),
    _fan(3, "NL", 8, "md is ceil(2n/3) - 1", lambda n: rounded_up(2 * n, 3) - 1),
    _fan(4, "NL", 9, "md is floor(2n/3)", lambda n: 2 * n // 3),
)
