"""Reads a results folder."""

from __future__ import annotations

import html
import io
import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ._program import Error, call
from ._scratch import scratch_folder

if TYPE_CHECKING:
    import pandas as pd

#: The columns that hold the user's own names, which stay text even if they look like numbers.
NAMES = ("instance", "set", "method", "against", "first", "second")


class Results:
    """A results folder. In a notebook it shows as its report."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        #: The page with every table and chart.
        self.report = self.folder / "report.html"
        # These are read now, because another run may replace them before they are asked for.
        self._trials = self._read("trials.csv")
        self._times = self._read("timed/trials.csv")
        self._summary = self._read("summary.csv")

    def _read(self, name: str) -> bytes:
        path = self.folder / name
        return path.read_bytes() if path.exists() else b""

    def _is_replaced(self) -> bool:
        return self._read("summary.csv") != self._summary

    def _own_folder(self) -> Path:
        if self._is_replaced():
            raise Error(f"{self.folder} holds another run now: load it again, or give each run its own `out`")
        return self.folder

    @cached_property
    def trials(self) -> pd.DataFrame:
        """`trials.csv`: a row for each trial that ended, with its `seconds` and `cpu_seconds` if they are known."""
        if not self._trials:
            raise Error(f"{self.folder} has a summary, but not the trials behind it")
        return read_trials(self._trials, self._times)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """`summary.csv`: a row for each instance and method."""
        return read_csv(self._summary)

    @cached_property
    def traces(self) -> pd.DataFrame:
        """A row for each improvement of each trial, with its `seconds`, `iteration`, `evaluations` and `length`."""
        with scratch_folder() as scratch:
            path = scratch / "traces.csv"
            call(["export", str(self._own_folder()), "--to=traces", f"--out={path}"], None, lambda _: None)
            return read_csv(path.read_bytes())

    def table(self, name: str) -> pd.DataFrame:
        """Another of the report's tables, such as `pairs`, `methods` or `failed`."""
        folder = self._own_folder()
        paths = {path.stem: path for part in ("timed", "tables") for path in (folder / part).glob("*.csv")}
        if name not in paths:
            raise Error(f"{self.folder} has no table `{name}`, but it has: {', '.join(sorted(paths))}")
        return read_csv(paths[name].read_bytes())

    def __repr__(self) -> str:
        return f"tourbench.load({str(self.folder)!r})"

    def _repr_html_(self) -> str | None:
        if not self.report.exists() or self._is_replaced():
            return None
        # The frame keeps the page's styles and the notebook's apart.
        page = html.escape(self.report.read_text(encoding="utf-8"))
        return f'<iframe sandbox="allow-scripts" style="width: 100%; height: 80vh; border: 0" srcdoc="{page}"></iframe>'


def load(folder: str | os.PathLike[str]) -> Results:
    """Opens any results folder. If its tables lag behind its trials, as after Ctrl-C, they are written first."""
    path = Path(folder).absolute()
    if lags(path):
        call(["report", str(path)], None, lambda _: None)
    return Results(path)


def lags(folder: Path) -> bool:
    if not (folder / "summary.csv").exists():
        return True
    page, journals = folder / "report.html", (folder / "journal").glob("*.jsonl")
    return page.exists() and any(journal.stat().st_mtime > page.stat().st_mtime for journal in journals)


def read_trials(trials_csv: bytes, times_csv: bytes) -> pd.DataFrame:
    """Both files have the same rows. A folder of an older release has no file of times."""
    import pandas as pd

    trials, columns = read_csv(trials_csv), ["seconds", "cpu_seconds"]
    times = pd.read_csv(io.BytesIO(times_csv), usecols=columns) if times_csv else None
    for column in columns:
        trials[column] = float("nan") if times is None else times[column]
    return trials


def read_csv(text: bytes) -> pd.DataFrame:
    import pandas as pd  # Here, because it takes long to load, and workers and `solve` do without it.

    table = pd.read_csv(io.BytesIO(text), dtype=dict.fromkeys(NAMES, str), keep_default_na=False, na_values=[""])
    for column in table.columns.intersection(list(NAMES)):
        # The file guards spreadsheets against a name that looks like a formula.
        table[column] = table[column].str.replace(r"^'(?=[-=+@])", "", regex=True)
    return table
