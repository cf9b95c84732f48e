"""fast-tsp with its default settings, on one thread. It takes no seed, so the seed shuffles the cities."""

from typing import Any

import numpy as np
from common import needs, whole

with needs("fast-tsp"):
    import fast_tsp


def solve(instance: Any, rng: np.random.Generator) -> Any:
    if not instance.symmetric:
        raise ValueError("fast-tsp is for symmetric instances only")
    cities = rng.permutation(instance.size)
    distances = whole(instance.distances[np.ix_(cities, cities)], most=2**16 - 1)
    return cities[fast_tsp.find_tour(distances, duration_seconds=instance.time_left)]
