"""Runs the trials of one method for a tuner, with no folder and no report."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ._experiment import Display
from ._program import Event, call, flags
from ._results import read_trials
from ._scratch import scratch_folder
from ._spec import Files, InstanceLike, MethodLike, listed

if TYPE_CHECKING:
    import pandas as pd


def evaluate(
    method: MethodLike,
    instances: InstanceLike | Iterable[InstanceLike],
    *,
    params: Mapping[str, Any] | None = None,
    trials: int = 1,
    seed: int | None = None,
    time: float | str | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    at_optimum: bool | None = None,
    per_city: bool | None = None,
    jobs: int | None = None,
) -> pd.DataFrame:
    """The rows that `run(instances, [method], ...).trials` would have, but nothing is stored.

    `params` are added to the method's own. A trial that fails has an infinite `length` and `error_pct`, because a mean
    in pandas passes over a missing value, and would so reward the failure.
    """
    limits = {"time": time, "iterations": iterations, "evaluations": evaluations}
    display, tables = Display(quiet=True), []

    def hear(event: Event) -> None:
        if event.kind == "result":
            tables.append(event.text.encode())
        display.show(event)

    with scratch_folder() as scratch:
        files = Files(scratch)
        keys = files.method(None, method)
        if params:
            keys["params"] = {**keys.get("params", {}), **params}
        spec = {
            "trials": trials,
            "seed": seed,
            "stop": {**limits, "at_optimum": at_optimum, "per_city": per_city},
            "instances": [files.instance(instance) for instance in listed(instances)],
            "methods": [keys],
        }
        has_failures = call(["evaluate", files.spec(spec), "--attached", *flags({"jobs": jobs})], scratch, hear) != 0
    table = read_trials(*tables)
    if has_failures:
        table.loc[table["status"] == "failed", ["length", "error_pct"]] = math.inf
    return table
