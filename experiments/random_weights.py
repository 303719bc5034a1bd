"""What "random" weights mean in sweeps and benchmarks."""

from collections.abc import Hashable, Iterable
from random import Random

from experiments.runs.experiment import digest


def random_weights(vertices: Iterable[Hashable], seed: int, name: str) -> dict[Hashable, int]:
    """Return integers from 1 to 100 that depend only on the seed and the graph's name."""
    rng = Random(digest(seed, name))
    return {v: rng.randint(1, 100) for v in vertices}
