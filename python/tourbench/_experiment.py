"""Runs an experiment, and shows how it is going."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from time import monotonic
from typing import Any

from ._program import Event, call, flags
from ._results import Results
from ._scratch import scratch_folder
from ._spec import Files, InstanceLike, MethodLike, listed


def run(
    instances: InstanceLike | Iterable[InstanceLike],
    methods: Mapping[str, MethodLike] | Iterable[MethodLike],
    *,
    trials: int | None = None,
    seed: int | None = None,
    time: float | str | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    at_optimum: bool | None = None,
    per_city: bool | None = None,
    out: str | os.PathLike[str] = "results/python",
    jobs: int | None = None,
    fresh: bool = False,
    redo_starved: bool = False,
    quiet: bool = False,
    **keys: Any,
) -> Results:
    """Runs every method on every instance, or carries on from the trials that `out` holds, and writes the report.

    A method is the name of an algorithm, or a function `f(instance, rng)` that returns a tour or yields better and
    better ones. `time`, `iterations`, `evaluations` and `at_optimum` end a trial, whichever is met first, and
    `per_city` multiplies each limit by the number of cities. Any other option is a key of a spec, and an instance or a
    method may be a dict of its keys too.
    """
    folder = Path(os.path.abspath(out))
    limits = {"time": time, "iterations": iterations, "evaluations": evaluations}
    if isinstance(methods, Mapping):
        labelled: list[tuple[str | None, MethodLike]] = list(methods.items())
    else:
        labelled = [
            (None, method) for method in ([methods] if isinstance(methods, str) or callable(methods) else methods)
        ]
    with scratch_folder() as scratch:
        files = Files(scratch, folder)
        spec = {
            "name": folder.name,
            "trials": trials,
            "seed": seed,
            "stop": {**limits, "at_optimum": at_optimum, "per_city": per_city},
            "instances": [files.instance(instance) for instance in listed(instances)],
            "methods": [files.method(label, method) for label, method in labelled],
            **keys,
            "published": files.published(keys.get("published")),
        }
        options = flags({"out": folder, "jobs": jobs, "fresh": fresh, "redo_starved": redo_starved})
        call(["run", files.spec(spec), "--attached", *options], scratch, Display(quiet=quiet).show)
    return Results(folder)


class Display:
    """Shows the program's events. Even a quiet one shows warnings and failures."""

    def __init__(self, *, quiet: bool) -> None:
        in_notebook = "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")
        # A notebook paints standard error red.
        self.stream = sys.stdout if in_notebook else sys.stderr
        self.quiet = quiet
        self.has_bar = not quiet and (in_notebook or self.stream.isatty())
        self.bar_is_open = False
        self.drawn = 0.0
        self.methods_traced: set[str] = set()

    def show(self, event: Event) -> None:
        if event.kind == "progress":
            self.draw(event.done, event.total, event.unit)
        elif event.kind in ("warning", "failure") or (event.kind in ("note", "result", "printed") and not self.quiet):
            self.stream.write("\n" * self.bar_is_open + f"{event}\n")
            self.bar_is_open = False
            if event.log is not None:
                self.trace(event.method, Path(event.log))
        self.stream.flush()

    def draw(self, done: int, total: int, plural: str) -> None:
        if self.has_bar and (done == total or monotonic() > self.drawn + 0.1):
            self.stream.write(f"\r{'█' * (40 * done // total):·<40} {done}/{total} {plural:<9}")
            self.bar_is_open = True
            self.drawn = monotonic()

    def trace(self, method: str, log: Path) -> None:
        """Shows the traceback of each method's first failure."""
        if method not in self.methods_traced and log.is_file():
            self.methods_traced.add(method)
            output = log.read_text(encoding="utf-8", errors="replace").partition("\n\n")[2]
            self.stream.write("".join(f"    {line}\n" for line in output.splitlines()[-40:]))
