"""What is exported from a run that Python made."""

import tourbench


def test_traces_end_at_each_trials_length() -> None:
    results = tourbench.run("berlin52", {"=1": "ils", "nn": "nn"}, trials=2, iterations=20)
    ends = results.traces.groupby(["method", "trial"], sort=False).length.last()
    assert list(ends) == list(results.trials.length)
    assert set(results.traces.method) == {"=1", "nn"}
    assert len(results.traces) > len(results.trials)
