"""PyVRP with one vehicle and its default settings."""

from typing import Any

import numpy as np
from common import needs, whole

with needs("'pyvrp>=0.14'"):
    from pyvrp import Client, Depot, Location, ProblemData, VehicleType
    from pyvrp import solve as search


def solve(instance: Any, rng: np.random.Generator) -> list[int]:
    distances = whole(instance.distances, most=10**9)
    # The search goes by the matrix, so the locations need no coordinates.
    locations = [Location(0, 0) for _ in range(instance.size)]
    clients = [Client(city) for city in range(1, instance.size)]
    data = ProblemData(locations, clients, [Depot(0)], [VehicleType(1)], [distances], [np.zeros_like(distances)])
    # Its own MaxRuntime would start the clock only after the first descent.
    result = search(data, stop=lambda _: instance.time_left == 0, seed=int(rng.integers(2**31)), collect_stats=False)
    (route,) = result.best.routes()
    return [0, *(clients[visit.idx].location for visit in route if visit.is_client())]
