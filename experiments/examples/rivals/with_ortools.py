"""OR-Tools with guided local search, which its guide recommends. It has no seed, so the seed shuffles the cities."""

from typing import Any

import numpy as np
from common import needs, whole

with needs("ortools"):
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2


def solve(instance: Any, rng: np.random.Generator) -> Any:
    cities = rng.permutation(instance.size)
    distances = whole(instance.distances[np.ix_(cities, cities)], most=10**9)
    manager = pywrapcp.RoutingIndexManager(instance.size, 1, 0)
    model = pywrapcp.RoutingModel(manager)
    # With a matrix, the search never has to call back into Python.
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(distances.tolist()))
    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PATH_CHEAPEST_ARC
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMicroseconds(int(instance.time_left * 1e6))
    solution = model.SolveWithParameters(settings)
    if solution is None:
        raise TimeoutError("OR-Tools found no tour within the time limit")
    tour, index = [], model.Start(0)
    while not model.IsEnd(index):
        tour.append(manager.IndexToNode(index))
        index = solution.Value(model.NextVar(index))
    return cities[tour]
