import pytest

import tourbench


def run(algorithm: str, out: str, label: str = "mine") -> tourbench.Results:
    return tourbench.run("kroA100", {label: algorithm}, out=out, quiet=True)


def test_a_worse_method_fails_and_a_better_one_passes() -> None:
    old, new = run("insertion", "old"), run("nn", "new")
    worse = tourbench.diff(old, new)
    assert not worse
    assert worse.methods.verdict.tolist() == ["worse"]
    assert worse.methods.change_pct[0] > 0
    assert tourbench.diff("new", "old").passed
    assert tourbench.diff(old, new, margin=100)


def test_other_labels_are_paired_by_name() -> None:
    old, new = run("nn", "old"), run("nn", "new", label="renamed")
    with pytest.raises(tourbench.Error, match="no method in common"):
        tourbench.diff(old, new)
    assert tourbench.diff(old, new, methods={"mine": "renamed"}).methods.change_pct[0] == 0


def test_a_run_that_was_replaced_is_not_compared_with_itself() -> None:
    old, new = run("insertion", "same"), run("nn", "same")
    with pytest.raises(tourbench.Error, match="holds another run"):
        tourbench.diff(old, new)
