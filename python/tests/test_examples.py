"""The tuners and the rivals, for real but briefly. They need more than the package: `just test-examples`."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import tourbench

EXAMPLES = Path(__file__).parents[2] / "experiments" / "examples"
SEARCHES = ["ortools", "pyvrp", "elkai", "fast_tsp"]

pytestmark = pytest.mark.examples


def rival(name):
    return {"python": f"with_{name}.py:solve", "directory": EXAMPLES / "rivals"}


@pytest.mark.parametrize(
    ("tuner", "command"), [("irace", ["Rscript", "tune.R", "100"]), ("optuna", [sys.executable, "tune.py", "12"])]
)
def test_a_tuner_chooses_a_setting_that_is_judged_on_other_instances(tuner, command):
    shutil.copytree(EXAMPLES / tuner, ".", dirs_exist_ok=True)
    subprocess.run(command, check=True)
    trials = tourbench.load(f"results/{tuner}").trials
    lengths = trials.pivot(index=["instance", "trial"], columns="method", values="length")
    assert lengths.shape == (100, 2) and lengths.notna().all(axis=None)
    assert (lengths["tuned"] != lengths["default"]).any()


def test_the_spec_of_the_rivals_runs():
    spec = EXAMPLES / "rivals" / "experiment.toml"
    for label in ["or-tools", "pyvrp", "lkh", "fast-tsp", "christofides"]:
        solution = tourbench.solve("berlin52", label, spec=spec, time=0.3)
        assert solution.length < 1.2 * solution.optimum, label


@pytest.mark.parametrize("name", [*SEARCHES, "networkx"])
def test_a_rival_is_right_on_distances_of_any_size(name):
    """Cities round a circle, where the optimum is known. Plain rounding would make the small one's distances 0."""
    rng = np.random.default_rng(1)
    angles = rng.permutation(24) * 2 * np.pi / 24
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    radii = [0.1, 1e7]
    instances = [{"path": radius * circle, "distances": "unrounded"} for radius in radii]
    optima = [radius * 48 * np.sin(np.pi / 24) for radius in radii]
    if name in ("ortools", "pyvrp", "elkai"):
        # One way round is short, and all else is long.
        one_way = 0.3 + 0.1 * rng.random((24, 24))
        order = rng.permutation(24)
        one_way[order, np.roll(order, -1)] = 0.01
        np.fill_diagonal(one_way, 0)
        instances.append({"path": one_way})
        optima.append(0.24)
    trials = tourbench.evaluate(rival(name), instances, time=0.3, jobs=1)
    assert list(trials.length) == pytest.approx(optima)


def test_a_missing_rival_is_named_with_its_pip_install(capsys, monkeypatch):
    Path("fast_tsp.py").write_text("raise ModuleNotFoundError('No module named fast_tsp')")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    assert list(tourbench.evaluate(rival("fast_tsp"), "berlin52").status) == ["failed"]
    assert "run `pip install fast-tsp`" in capsys.readouterr().err
