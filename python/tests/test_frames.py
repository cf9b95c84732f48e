"""A data frame gives what the same table gives as a file, or an error."""

import io

import numpy as np
import pandas as pd
import pytest

import tourbench

MATRIX = """,101,205,309,412,518,623,777
101,0,38,64,60,31,36,81
205,38,0,34,56,40,21,64
309,64,34,0,40,46,28,33
412,60,56,40,0,30,36,29
518,31,40,46,30,0,22,54
623,36,21,28,36,22,0,48
777,81,64,33,29,54,48,0
"""
WITH_IDS = pd.read_csv(io.StringIO(MATRIX), index_col=0)
NUMBERED = WITH_IDS.rename(columns=int)
BARE = pd.DataFrame(WITH_IDS.to_numpy())
PLACES = pd.DataFrame(
    {
        "name": ["Paris", "#2 Lyon", "Lille", "Metz"],
        "lat": [48.86, 45.76, 50.63, 49.12],
        "lon": [2.35, 4.84, 3.06, 6.18],
    }
)


def categorical(frame):
    return frame.set_axis(pd.CategoricalIndex(frame.index)).set_axis(pd.CategoricalIndex(frame.columns), axis=1)


@pytest.mark.parametrize(
    "frame",
    [
        WITH_IDS,
        NUMBERED,
        WITH_IDS.sort_values("309"),
        NUMBERED.sort_values(309),
        NUMBERED.sort_values(309).rename(index=float),
        BARE.sort_values(2),
        categorical(NUMBERED.sort_values(309)),
        NUMBERED.astype("Int64"),
        BARE.astype("Float64"),
        BARE.astype(object),
        NUMBERED.stack().rename_axis(["from", "to"]).to_frame("distance").unstack(),
        NUMBERED.stack().rename_axis(["from", "to"]).to_frame("distance"),
        np.ma.masked_equal(BARE.to_numpy(), 0),
        BARE.to_numpy().astype(object),
    ],
)
def test_a_matrix_is_the_same_however_it_is_labelled_and_typed(frame):
    assert tourbench.solve(frame).length == 210


def test_a_tour_counts_the_rows_as_they_stand():
    frame = NUMBERED.sort_values(309)
    ids = frame.index[tourbench.solve(frame).tour]
    assert sum(frame.loc[a, b] for a, b in zip(ids, np.roll(ids, 1))) == 210


def test_headings_are_kept():
    PLACES.replace("#2 Lyon", "Lyon").to_csv("places.csv", index=False)
    kilometres = tourbench.solve("places.csv").length
    levels = pd.MultiIndex.from_tuples([("name", ""), ("place", "lat"), ("place", "lon")])
    frames = [PLACES, PLACES.set_axis(levels, axis=1), PLACES.set_index("name"), PLACES.convert_dtypes()]
    frames += [PLACES.set_index("lat"), PLACES.set_axis([9, 4, 7, 1]), PLACES.astype({"name": "category"})]
    assert kilometres > 1000 and [tourbench.solve(frame).length for frame in frames] == [kilometres] * len(frames)
    polars = pytest.importorskip("polars")
    assert tourbench.solve(polars.DataFrame(PLACES.to_dict("list"))).length == kilometres
    assert tourbench.solve(polars.DataFrame(BARE.to_numpy())).length == 210


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (PLACES.reindex([0, 1, 9, 2, 3]), "row 9 is empty"),
        (NUMBERED.drop(index=412), "unlike `412`"),
        (np.ma.masked_equal(BARE.to_numpy(), 38), r"masked at \[0, 1\]"),
        (PLACES[["lat", "lon"]].set_axis(pd.MultiIndex.from_tuples([("lat", "min"), ("lon", "max")]), axis=1), "level"),
    ],
)
def test_what_would_be_misread_is_refused(data, cause):
    with pytest.raises(tourbench.Error, match=cause):
        tourbench.solve(data)
