"""LKH with its default moves, in one run that lasts until the time limit. Its licence allows research use only."""

from typing import Any

import numpy as np
from common import needs, whole

with needs("elkai"):
    # The public classes of elkai take neither a seed nor a time limit.
    from elkai import _elkai  # type: ignore[import-untyped, import-not-found, unused-ignore]


def solve(instance: Any, rng: np.random.Generator) -> list[int]:
    # LKH multiplies the distances by 100, and adds them up in 32 bits.
    rows = whole(instance.distances, most=10**6).tolist()
    problem = [
        f"TYPE : {'TSP' if instance.symmetric else 'ATSP'}",
        f"DIMENSION : {instance.size}",
        "EDGE_WEIGHT_TYPE : EXPLICIT",
        "EDGE_WEIGHT_FORMAT : FULL_MATRIX",
        "EDGE_WEIGHT_SECTION",
        *(" ".join(map(str, row)) for row in rows),
    ]
    settings = [
        "RUNS = 1",
        f"MAX_TRIALS = {2**31 - 2}",
        f"SEED = {rng.integers(1, 2**31)}",
        # This is processor time, and TIME_LIMIT would leave out the preprocessing.
        f"TOTAL_TIME_LIMIT = {instance.time_left}",
        "PROBLEM_FILE = :stdin:",
    ]
    return [city - 1 for city in _elkai.solve_problem("\n".join(settings) + "\n", "\n".join(problem) + "\n")]
