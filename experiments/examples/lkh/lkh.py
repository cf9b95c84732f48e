"""LKH as a method. Usage: lkh.py INSTANCE SEED TOUR TIME_LIMIT [TARGET]

It needs `pip install elkai`. LKH is by Keld Helsgaun, and its licence allows research use only.
"""

import sys
from pathlib import Path

from elkai import _elkai  # type: ignore[import-untyped, import-not-found, unused-ignore]


def main(instance: str, seed: str, tour: str, time_limit: str, target: str | None = None) -> None:
    parameters = ["RUNS = 1", f"SEED = {seed}", f"TIME_LIMIT = {time_limit}"]
    if target is not None:
        parameters.append(f"OPTIMUM = {target}")
    parameters.append("PROBLEM_FILE = :stdin:\n")
    cities: list[int] = _elkai.solve_problem("\n".join(parameters), Path(instance).read_text())
    Path(tour).write_text("\n".join(map(str, cities)))


if __name__ == "__main__":
    main(*sys.argv[1:])
