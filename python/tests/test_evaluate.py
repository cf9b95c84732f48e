"""Trials for a tuner."""

import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import tourbench


def best_of(instance, rng, samples=1):
    for _ in range(samples):
        yield rng.permutation(instance.size)


@pytest.mark.parametrize(("key", "method", "name"), [("algorithm", "sa", "sweeps"), ("python", best_of, "samples")])
def test_it_gives_the_trials_of_a_run_and_leaves_no_file(key, method, name):
    points = np.random.default_rng(1).random((3, 12, 2))
    instances = ["berlin52", points, {"generate": "uniform", "cities": 9, "count": 2}]
    options = {"trials": 2, "seed": 5, "iterations": 20}
    trials = tourbench.evaluate(method, instances, params={name: 7}, **options)
    assert not list(Path().iterdir())
    stored = tourbench.run(instances, [{key: method, "params": {name: 7}}], **options).trials
    assert list(trials.columns) == list(stored.columns) and (trials.seconds > 0).all()
    pd.testing.assert_frame_equal(*(table.drop(columns=["seconds", "cpu_seconds"]) for table in (trials, stored)))


def test_a_failed_trial_costs_more_than_any_tour(capsys):
    def small_only(instance, rng):
        assert instance.size < 100, "too large"
        return range(instance.size)

    trials = tourbench.evaluate(small_only, ["berlin52", "kroA100"])
    assert list(trials.status) == ["ok", "failed"]
    assert trials.length.mean() == trials.error_pct.mean() == math.inf
    assert "too large" in capsys.readouterr().err


def test_only_a_wrong_signature_is_told_the_right_one():
    methods = {"points": lambda points: points, "inside": lambda instance, rng: len(5), "nn": "nn"}
    failed = tourbench.run("berlin52", methods, trials=1).table("failed")
    is_told = {row.method: "(instance, rng)" in row.cause for row in failed.itertuples()}
    assert is_told == {"points": True, "inside": False}


def test_a_wrong_parameter_is_an_error_and_not_a_cost():
    with pytest.raises(tourbench.Error, match="sweps"):
        tourbench.evaluate("sa", "berlin52", params={"sweps": 3})
