"""What is proved here and is not in the paper: that our corrected program is right, and the dimensions of fans."""

from collections.abc import Callable

from experiments.claims.checks import Dimension, Every
from experiments.claims.claim import Claim
from experiments.claims.paper.program import CORRECTED
from experiments.claims.paper.terms import BOTH, wheels
from experiments.claims.scope import Over, Span


def _program(name: str, k: Span, models: str) -> Claim:
    return Claim(
        f"Corrected program, {name}",
        "For n >= 9, the landmark sets of a wheel are those whose rim the dynamic program's automaton accepts.",
        Every(wheels(9, k, models), lambda L: L.landmark().iff(CORRECTED(L)), reach=15),
    )


def _fan(k: int, model: str, first: int, stated: str, formula: Callable[[int], int | None]) -> Claim:
    return Claim(
        f"Fans, {model.replace(' ', ' and ')}, k = {k}",
        f"For a fan of n >= {first} vertices, {stated}.",
        Dimension(Over("fan", (first, None), k, model), lambda n, k: formula(n)),
    )


CLAIMS = (
    _program("k = 1", 1, BOTH),
    _program("AP, k = 2", 2, "AP"),
    _program("AP, k = 3", 3, "AP"),
    _program("NL, k = 2", 2, "NL"),
    _program("NL, k = 3, 4", (3, 4), "NL"),
    _fan(1, BOTH, 8, "md is floor(2n/5)", lambda n: 2 * n // 5),
    _fan(2, "AP", 7, "md is ceil(n/2)", lambda n: -(-n // 2)),
    _fan(3, "AP", 6, "md is ceil(4n/5)", lambda n: -(-4 * n // 5)),
    _fan(4, "AP", 2, "there is no landmark set", lambda n: None),
    _fan(2, "NL", 6, "md is floor(n/2)", lambda n: n // 2),
    _fan(3, "NL", 8, "md is ceil(2n/3) - 1", lambda n: -(-2 * n // 3) - 1),
    _fan(4, "NL", 9, "md is floor(2n/3)", lambda n: 2 * n // 3),
)
