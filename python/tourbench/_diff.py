"""Compares two results folders."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ._program import Event, call, flags
from ._results import Results

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False)
class Diff:
    """How a new folder's results stand against an old one's. It is true if it has passed."""

    passed: bool
    #: A row for each method, with its change in mean error and its verdict.
    methods: pd.DataFrame
    #: The `methods` and `instances` that are not compared.
    only_in_old: dict[str, list[str]]
    only_in_new: dict[str, list[str]]
    #: Each with its `kind` and `detail`.
    cautions: list[dict[str, str]]

    def __bool__(self) -> bool:
        return self.passed


def diff(
    old: Results | str | os.PathLike[str],
    new: Results | str | os.PathLike[str],
    *,
    methods: Mapping[str, str] | None = None,
    margin: float | None = None,
) -> Diff:
    """Tells whether a change has made any method significantly worse.

    Methods are paired by label, and `methods` maps other old labels to new ones. With a `margin`, a method passes only
    if a loss of more than that many percentage points is ruled out.
    """
    import pandas as pd

    words = flags({"margin": margin}) + [f"--methods={was}={now}" for was, now in (methods or {}).items()]
    folders = [os.fspath(side._own_folder() if isinstance(side, Results) else side) for side in (old, new)]
    events: list[Event] = []
    call(["diff", "--json", *words, "--", *folders], None, events.append)
    for event in events:
        if event.kind == "warning":
            warnings.warn(event.text, stacklevel=2)
    found = json.loads(next(event.text for event in events if event.kind == "result"))
    table = pd.DataFrame(found["methods"])
    return Diff(found["passed"], table, found["only_in_old"], found["only_in_new"], found["cautions"])
