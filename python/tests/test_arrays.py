"""Arrays and sets as instances, and `solve`."""

import itertools
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import tourbench

POINTS = np.random.default_rng(1).random((7, 2))
DISTANCES = np.linalg.norm(POINTS[:, None] - POINTS, axis=-1)


def length(tour: Any, distances: Any = DISTANCES) -> float:
    return float(distances[tour, np.roll(tour, -1)].sum())


@pytest.mark.parametrize(
    "instance",
    [POINTS, POINTS.tolist(), DISTANCES, pd.DataFrame(POINTS), pd.DataFrame(POINTS, columns=["x", "y"])],
    ids=["points", "list", "distances", "bare frame", "frame"],
)
def test_solve_finds_the_optimum_and_counts_from_0(instance: Any) -> None:
    solution = tourbench.solve(instance)
    assert sorted(solution.tour) == list(range(7))
    assert solution.length == pytest.approx(length(solution.tour))
    assert solution.length == pytest.approx(min(length([0, *rest]) for rest in itertools.permutations(range(1, 7))))


def test_solve_takes_names_and_options() -> None:
    solution = tourbench.solve("berlin52", "hybrid", iterations=5, params={"spm": False}, plot="tour.svg")
    assert solution.optimum == 7542 and solution.length >= 7542 and Path("tour.svg").exists()
    with pytest.raises(tourbench.Error, match="finite"):
        tourbench.solve(np.where(POINTS > 0.9, np.nan, POINTS))
    with pytest.raises(tourbench.Error, match="neither"):
        tourbench.solve([[1, 2], [3]])


def test_a_function_sees_the_arrays_that_it_was_given() -> None:
    one_way = DISTANCES + np.triu(np.ones((7, 7)), 1)

    def check(instance: tourbench.Instance, rng: object) -> range:
        if instance.symmetric:
            assert (instance.points == POINTS).all() and np.allclose(instance.distances, DISTANCES, rtol=1e-9)
        else:
            assert not hasattr(instance, "points") and np.allclose(instance.distances, one_way, rtol=1e-9)
        return range(7)

    trials = tourbench.run([POINTS, {"path": one_way, "name": "1"}], [check], trials=1).trials
    assert list(trials.instance) == ["array1", "1"]
    assert list(trials.length) == pytest.approx([length(np.arange(7)), length(np.arange(7), one_way)])


def test_sets_and_tours_from_elsewhere_are_stored_like_any_other(capsys: pytest.CaptureFixture[str]) -> None:
    points = np.random.RandomState(1234).uniform(size=(20, 10, 2))
    methods: dict[str, Any] = {
        "here": lambda instance, _: instance.points[:, 0].argsort(),
        "elsewhere": {"tours": np.tile(points[:, :, 0].argsort(), (2, 1))},
    }
    sets: list[Any] = [points, {"generate": "uniform", "cities": 10, "count": 20}]
    lengths = tourbench.run(sets, methods, trials=1).trials.length.to_numpy().reshape(2, 20, 2)
    assert (lengths == lengths[:1, :, :1]).all() and len(set(lengths[0, :, 0])) == 20
    tourbench.run(sets, methods, trials=1)
    assert ": 0 trials to run" in capsys.readouterr().err


def test_bound_proves_the_optimum_or_brackets_it():
    bounds = tourbench.bound(POINTS)
    assert bounds.proved and bounds.lower == bounds.upper == pytest.approx(length(bounds.tour))
    bounds = tourbench.bound("pcb442", work=1)
    assert not bounds.proved and bounds.lower <= 50778 <= bounds.upper
