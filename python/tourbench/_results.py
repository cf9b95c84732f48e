"""Reads a results folder."""

from __future__ import annotations

import html
import os
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ._program import Error, call

if TYPE_CHECKING:
    import pandas as pd

#: The columns that hold the user's own names, which stay text even if they look like numbers.
NAMES = ("instance", "method")


class Results:
    """A results folder. In a notebook it shows as its report."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        #: The page with every table and chart.
        self.report = self.folder / "report.html"

    @cached_property
    def trials(self) -> pd.DataFrame:
        """`trials.csv`: a row for each trial that ended."""
        return read_csv(self.folder / "trials.csv")

    @cached_property
    def summary(self) -> pd.DataFrame:
        """`summary.csv`: a row for each instance and method."""
        return read_csv(self.folder / "summary.csv")

    def table(self, name: str) -> pd.DataFrame:
        """Another of the report's tables, such as `pairs`, `methods` or `failed`."""
        paths = {path.stem: path for part in ("timed", "tables") for path in (self.folder / part).glob("*.csv")}
        if name not in paths:
            raise Error(f"{self.folder} has no table `{name}`, but it has: {', '.join(sorted(paths))}")
        return read_csv(paths[name])

    def __repr__(self) -> str:
        return f"tourbench.load({str(self.folder)!r})"

    def _repr_html_(self) -> str | None:
        if not self.report.exists():
            return None
        # The frame keeps the page's styles and the notebook's apart.
        page = html.escape(self.report.read_text(encoding="utf-8"))
        return f'<iframe sandbox="allow-scripts" style="width: 100%; height: 80vh; border: 0" srcdoc="{page}"></iframe>'


def load(folder: str | os.PathLike[str]) -> Results:
    """Opens any results folder. If its tables lag behind its trials, as after Ctrl-C, they are written first."""
    results = Results(Path(folder))
    if lags(results):
        call(["report", str(results.folder)], None, lambda _: None)
    return results


def lags(results: Results) -> bool:
    if not (results.folder / "summary.csv").exists():
        return True
    journals = (results.folder / "journal").glob("*.jsonl")
    return results.report.exists() and any(file.stat().st_mtime > results.report.stat().st_mtime for file in journals)


def read_csv(path: Path) -> pd.DataFrame:
    import pandas as pd  # Here, because it takes long to load, and workers and `solve` do without it.

    table = pd.read_csv(path, dtype=dict.fromkeys(NAMES, str), keep_default_na=False, na_values=[""])
    for column in table.columns.intersection(list(NAMES)):
        # The file guards spreadsheets against a name that looks like a formula.
        table[column] = table[column].str.replace(r"^'(?=[-=+@])", "", regex=True)
    return table
