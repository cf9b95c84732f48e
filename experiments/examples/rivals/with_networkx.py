"""Christofides' algorithm from NetworkX. It builds one tour, and has neither a seed nor a time limit."""

from typing import Any

import numpy as np
from common import needs

with needs("networkx"):
    import networkx


def solve(instance: Any, rng: np.random.Generator) -> Any:
    if not instance.symmetric:
        raise ValueError("Christofides' algorithm is for symmetric instances only")
    distances = instance.distances.tolist()
    # `from_numpy_array` would leave out the edge between two cities in the same place.
    graph = networkx.Graph()
    graph.add_weighted_edges_from((a, b, distances[a][b]) for a in range(instance.size) for b in range(a))
    return networkx.approximation.christofides(graph)
