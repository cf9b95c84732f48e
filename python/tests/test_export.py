"""What is exported from a run that Python made."""

import zipfile
from pathlib import Path

import numpy as np
from test_run import in_order, program

import tourbench


def test_traces_end_at_each_trials_length() -> None:
    results = tourbench.run("berlin52", {"=1": "ils", "nn": "nn"}, trials=2, iterations=20)
    ends = results.traces.groupby(["method", "trial"], sort=False).length.last()
    assert list(ends) == list(results.trials.length)
    assert set(results.traces.method) == {"=1", "nn"}
    assert len(results.traces) > len(results.trials)


def test_an_archive_says_that_functions_and_arrays_are_not_kept() -> None:
    tourbench.run("berlin52", {"mine": in_order, "model": {"tours": np.arange(52)}, "nn": "nn"}, trials=2, out="py")
    said = program("export", "py", "--to=archive", "--out=py.zip")
    assert "mine is left out of resolved.toml, as it was given from Python" in said
    assert "model is left out of resolved.toml" in said
    with zipfile.ZipFile("py.zip") as archive:
        archive.extractall("there")
    assert "tourbench-python-" not in Path("there/resolved.toml").read_text()
    assert "measured 6 tours" in program("verify", "there")
    assert "2 trials to run" in program("run", "there/resolved.toml", "--out=again")


def test_a_function_in_a_file_is_archived_with_what_it_imports() -> None:
    Path("helper.py").write_text("def order(size):\n    return range(size)\n")
    Path("mine.py").write_text("import helper\ndef solve(instance, rng):\n    return helper.order(instance.size)\n")
    tourbench.run("berlin52", {"mine": {"python": "mine.py:solve"}}, trials=1, out="py")
    program("export", "py", "--to=archive", "--out=py.zip")
    with zipfile.ZipFile("py.zip") as archive:
        archive.extractall("there")
    Path("helper.py").unlink()
    Path("mine.py").unlink()
    program("run", "there/resolved.toml", "--out=again")
    assert Path("again/trials.csv").read_text() == Path("py/trials.csv").read_text()
