"""Writes arrays and data frames as the files that hold the same table. The program reads those."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._program import Error

if TYPE_CHECKING:
    import pandas as pd


def save(data: Any, stem: Path) -> Path:
    """Returns the file, which is `stem` with an extension."""
    if hasattr(data, "columns"):
        frame = as_pandas(data)
        layout = csv_layout(frame)
        if layout is not None:
            # In quotation marks, a name that begins with `#` is no comment.
            frame.to_csv(stem.with_suffix(".csv"), quoting=csv.QUOTE_NONNUMERIC, **layout)
            return stem.with_suffix(".csv")
        data = frame.to_numpy(na_value=np.nan) if frame.isna().to_numpy().any() else frame.to_numpy()
    np.save(stem.with_suffix(".npy"), numbers(data), allow_pickle=False)
    return stem.with_suffix(".npy")


def numbers(data: Any) -> NDArray[Any]:
    if np.ma.is_masked(data):
        hidden = np.argwhere(np.ma.getmaskarray(data))
        is_square = data.ndim == 2 and data.shape[0] == data.shape[1] > 3
        hidden = hidden[hidden[:, 0] != hidden[:, 1]] if is_square else hidden
        if len(hidden):
            raise Error(f"the array is masked at {hidden[0].tolist()}: fill it in, with a large cost for a barred edge")
        data = data.filled(0)
    try:
        array = np.asarray(data)
        if array.dtype == object:
            array = np.array(array.tolist())
        return array.astype(np.float64) if array.dtype == object else array
    except (TypeError, ValueError) as error:
        raise Error(f"{data!r:.60} is neither a name, a path nor an array of numbers") from error


def as_pandas(data: Any) -> pd.DataFrame:
    """With one row of headings, and plain types in place of categories."""
    import pandas as pd  # Here, because it takes long to load.

    if not isinstance(data, pd.DataFrame):
        names = list(getattr(data, "column_names", data.columns))
        data = pd.DataFrame({name: np.asarray(data[name]) for name in names})
        # These are what Polars makes up for an array.
        if names == [f"column_{place}" for place in range(len(names))]:
            data.columns = pd.RangeIndex(len(names))
    frame: pd.DataFrame = data.copy(deep=False)
    frame.columns = pd.Index([label(heading) for heading in headings(frame.columns)])
    if frame.index.nlevels == 1:
        frame.index = pd.Index([label(row) for row in frame.index], name=frame.index.name)
    return frame


def label(value: Any) -> Any:
    """pandas turns the label 101 into 101.0 on its way."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def headings(columns: pd.Index) -> list[Any]:
    """Of several levels, the one that tells the columns apart. A blank in it takes the heading above."""
    if columns.nlevels == 1:
        return list(columns)
    candidates = set()
    for level in range(columns.nlevels):
        names = tuple(next((name for name in path[level::-1] if name != ""), "") for path in columns)
        if len(set(names)) == len(names):
            candidates.add(names)
    if len(candidates) != 1:
        raise Error(f"no one level of the columns names them: give each one heading, unlike {columns[0]!r}")
    return list(candidates.pop())


def csv_layout(frame: pd.DataFrame) -> dict[str, Any] | None:
    """How `to_csv` keeps all that the labels say, or `None` if they say nothing and the cells are an array."""
    rows, columns = [str(row) for row in frame.index], [str(column) for column in frame.columns]
    has_row_labels, has_headings = (labels != [str(at) for at in range(len(labels))] for labels in (rows, columns))
    if sorted(rows) == sorted(columns) and (has_row_labels or has_headings):
        return {"index_label": ""}
    are_ids = all(heading.lstrip("-").isdigit() for heading in columns)
    if are_ids and has_row_labels and has_headings and len(rows) > 3 and len(columns) > 3:
        lone = min(set(rows) ^ set(columns), default=rows[0])
        raise Error(f"the rows and the columns of a matrix must name the same cities once, unlike `{lone}`")
    is_empty = frame.isna().all(axis=1).to_numpy()
    if is_empty.any():
        # In a file such a row is passed over, and the tour's numbers would then be of other rows.
        raise Error(f"the data frame's row {rows[is_empty.argmax()]} is empty: drop it with `dropna(how='all')`")
    if are_ids:
        has_text = any(isinstance(cell, str) for cell in frame.head(1).to_numpy().ravel())
        return {"header": False, "index": False} if has_text else None
    has_names = frame.index.inferred_type in ("string", "mixed") or any(frame.index.names)
    return {"index": has_names}
