"""Solves or bounds one instance."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._program import Error, Event, call, flags
from ._scratch import scratch_folder
from ._spec import Files


@dataclass(frozen=True, eq=False)
class Solution:
    """A tour that the harness has checked and measured."""

    #: The cities in the order of the tour, counted from 0.
    tour: NDArray[np.int64]
    length: float
    #: Known only for the instances of the catalogue, where it is proved.
    optimum: float | None
    seconds: float
    #: Known only for a method that counts them.
    evaluations: int | None = None
    #: The length in the catalogue, where that is not proved. A tour may be shorter.
    best_known: float | None = None


def solve(
    instance: str | os.PathLike[str] | ArrayLike,
    method: str | None = None,
    *,
    seed: int | None = None,
    time: float | str | None = None,
    iterations: int | None = None,
    params: Mapping[str, object] | None = None,
    **options: object,
) -> Solution:
    """Solves a name, a path, or an array of points or of distances.

    `time` is in seconds, or text such as "1m30s". Any other option is a flag of `tourbench solve`, such as
    `evaluations=100_000`, `distances="rounded"` or `plot="tour.svg"`.
    """
    words = flags({"method": method, "seed": seed, "time_limit": time, "iterations": iterations, **options})
    words += [f"--set={key}={value}" for key, value in (params or {}).items()]
    result = answer("solve", words, instance)
    keys = ("tour", "length", "optimum", "seconds", "evaluations", "best_known")
    return Solution(*(result[key] for key in keys))


@dataclass(frozen=True, eq=False)
class Bounds:
    """No tour is shorter than `lower`, and `tour` has the length `upper`."""

    lower: float
    upper: float
    #: Whether the two are equal, so that the tour is optimal.
    proved: bool
    #: Counted from 0.
    tour: NDArray[np.int64]
    seconds: float


def bound(
    instance: str | os.PathLike[str] | ArrayLike,
    *,
    time: float | str | None = None,
    work: int | None = None,
    **options: object,
) -> Bounds:
    """Bounds the optimum from both sides, and proves it if there is time. Other options are flags."""
    result = answer("bound", flags({"time_limit": time, "work": work, **options}), instance)
    return Bounds(result["lower"], result["upper"], result["proved"], result["tour"], result["seconds"])


def answer(command: str, words: list[str], instance: object) -> Any:
    """The JSON that a command gives, with its tour counted from 0."""
    events: list[Event] = []
    with scratch_folder() as folder:
        reference = Files(folder).reference(instance)
        if call([command, "--json", *words, "--", reference], folder, events.append) != 0:
            raise Error("\n".join(map(str, events)).strip())
    for event in events:
        if event.kind == "warning":
            warnings.warn(event.text, stacklevel=3)
    result = json.loads(next(event.text for event in events if event.kind == "result"))
    return {**result, "tour": np.array(result["tour"], dtype=np.int64) - 1}
