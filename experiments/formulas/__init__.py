"""From a family of graphs to a formula for its dimension: guessed from solved values, or tested against them."""
