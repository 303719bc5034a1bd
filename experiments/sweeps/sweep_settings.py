"""How the rows of a sweep or of a formula are solved: all that is the same for each of their graphs."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from tempfile import TemporaryDirectory
from typing import Any

import networkx as nx

from experiments.language.statements import Question
from experiments.random_weights import Weighting, parse_weighting
from kmetric_ilp import Solver
from kmetric_ilp.for_experiments import Model, check_method, parse_seconds, parse_variant, spell


@dataclass(frozen=True)
class SweepSettings:
    """Checked settings, as `parse_sweep_settings` makes them. The fields are named and spelled as in run.json."""

    weights: Weighting
    seed: int
    method: str
    time_limit: float | None
    variant: str
    """A name from the registry of variants."""
    max_distance: str | None
    """An exact number as text."""
    certificates: bool

    def question(self, k: int, model: Model) -> Question:
        return Question(k, model, self.variant, self.max_distance)

    def asking(self, question: Question) -> "SweepSettings":
        """Return the same settings for the variant and the maximum distance of another question."""
        return replace(self, variant=question.variant, max_distance=question.max_distance)


def parse_sweep_settings(
    *,
    weights: str = Weighting.UNIT,
    seed: int = 0,
    method: str,
    time_limit: float | None,
    variant: str,
    max_distance: Any,
    certificates: bool,
) -> SweepSettings:
    """Check the arguments of these names that `experiments.sweep` takes."""
    check_method(method)
    cap = _trivial_solver(variant, max_distance).solve(method="generic").max_distance
    return SweepSettings(
        weights=parse_weighting(weights),
        seed=seed,
        method=method,
        time_limit=parse_seconds(time_limit),
        variant=parse_variant(variant).name,
        max_distance=None if cap is None else spell(cap),
        certificates=bool(certificates),
    )


def check_question(settings: SweepSettings, largest_k: int, models: Iterable[Model]) -> None:
    """Refuse a k, a model or certificates that the settings rule out, before that would fail row by row."""
    solver = _trivial_solver(settings.variant, settings.max_distance)
    for model in models:
        solver.solve(largest_k, model, method="generic")
    if settings.certificates:
        with TemporaryDirectory() as scratch:
            solver.solve(method="generic", certificate=f"{scratch}/trial.json")


def _trivial_solver(variant: str, max_distance: Any) -> Solver:
    """Return a solver for one vertex. Asking it applies the solver's own rules, which are then not repeated here."""
    return Solver(nx.empty_graph(1), variant=variant, max_distance=max_distance)


def quantity_name(arguments: dict[str, Any]) -> str:
    """Say what a run's optima are, such as "Dimension" or "Least weight (edge variant)"."""
    # Folders of format 1 have no variant and no max_distance.
    variant = parse_variant(arguments.get("variant", "metric")).name
    if parse_weighting(arguments["weights"]) is Weighting.UNIT:
        name = "Dimension" if variant == "metric" else f"{variant.capitalize()} dimension"
    else:
        name = "Least weight" if variant == "metric" else f"Least weight ({variant} variant)"
    if arguments.get("max_distance") is not None:
        name += f" with distances up to {arguments['max_distance']}"
    return name
