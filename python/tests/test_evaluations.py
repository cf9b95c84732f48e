"""Functions under a budget of evaluations."""

import numpy as np
import pytest

import tourbench


def sample(instance, rng):
    while True:
        instance.length(rng.permutation(instance.size))


def test_a_function_that_only_measures_spends_its_budget_and_keeps_its_best():
    def by_hand(instance, rng):
        tours = [rng.permutation(instance.size) for _ in range(300)]
        instance.count(len(tours))
        return min(tours, key=lambda tour: instance.distances[tour, np.roll(tour, -1)].sum())

    def stubborn(instance, rng):
        for _ in range(1000):
            try:
                instance.length(rng.permutation(instance.size).tolist())
            except BaseException:  # noqa: BLE001, S112
                continue

    methods = {"sample": sample, "by hand": by_hand, "stubborn": stubborn}
    trials = tourbench.run("berlin52", methods, trials=3, evaluations=300).trials
    assert set(zip(trials.evaluations, trials.stop)) == {(300, "evaluations")}
    assert list(trials.groupby("trial").length.nunique()) == [1, 1, 1]


def test_the_length_is_the_harness_own_whatever_the_function_does_to_its_distances():
    def tell(instance, rng):
        if instance.size < 100:
            instance.distances[:] = 0
        tour = list(range(instance.size))
        with open("lengths", "a") as file:
            print(instance.length(tour), instance.length([*tour, 0]), file=file)

    rng = np.random.default_rng(1)
    instances = ["berlin52", rng.random((30, 2)), rng.integers(1, 99, (9, 9)), np.sort(rng.random((12_001, 2)), axis=0)]
    trials = tourbench.run(instances, [tell], trials=1, jobs=1).trials
    assert np.loadtxt("lengths")[:4].tolist() == [[length, length] for length in trials.length]


def test_each_limit_can_be_read_and_grows_with_the_cities():
    def look(instance, rng):
        assert (instance.evaluations_left, instance.iterations_left) == (520, 104)
        instance.count(20)
        yield range(instance.size)
        assert (instance.evaluations_left, instance.iterations_left) == (500, 103)
        assert 0 < instance.time_left < instance.time_limit == 52

    trials = tourbench.run("berlin52", [look], trials=1, evaluations=10, iterations=2, time=1, per_city=True).trials
    assert (trials.evaluations[0], trials.stop[0]) == (20, "finished")


def test_measuring_also_ends_at_the_time_limit_and_at_the_optimum():
    timed = tourbench.run("berlin52", [sample], trials=2, time=0.2, out="timed").trials
    assert set(timed.stop) == {"time"} and timed.evaluations.min() > 1
    square = {"path": [[0, 0], [0, 1], [1, 1], [1, 0], [0.5, 0]], "optimum": 4}
    assert set(tourbench.run([square], [sample], trials=2, at_optimum=True).trials.stop) == {"target"}


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda instance, rng: range(instance.size), "counted none"),
        (lambda instance, rng: instance.count(11), "before it gave a tour"),
        (lambda instance, rng: instance.length([0] * instance.size), "each city from 0 to 51 once"),
        (lambda instance, rng: instance.length(np.arange(instance.size) + 1), "each city from 0 to 51 once"),
    ],
)
def test_what_would_cheat_the_budget_fails(function, cause):
    results = tourbench.run("berlin52", {"f": function}, trials=1, evaluations=10)
    assert cause in results.table("failed").cause[0]
