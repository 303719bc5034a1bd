"""Draw one wheel under both models to ap-and-nl.svg: the picture in the README."""

from kmetric_ilp import draw, named_graph, solve

G = named_graph("wheel:16")
solutions = [solve(G, k=3, model=model) for model in ("AP", "NL")]
draw(G, {f"{s.model}, k = {s.k}: {s.size} landmarks": s.landmarks for s in solutions}, "ap-and-nl.svg")
