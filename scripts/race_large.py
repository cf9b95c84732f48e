"""The race on large instances, where no solver reaches the optimum: each gets the same time, and the error counts."""

import csv
import json
import multiprocessing
import statistics
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from race_solvers import OURS, ROOT, Instance, Task, execute, from_tsplib, measure, run_lkh_on_large, tourbench_at

# The seconds for each instance.
LIMITS = {
    "C10k.1": 10,
    "rl11849": 10,
    "usa13509": 10,
    "d18512": 10,
    "pla33810": 30,
    "pla85900": 60,
    "E100k.0": 60,
    "C100k.0": 60,
}
# A solver that takes this many times its limit is killed, and has no tour.
GRACE = 1.2
# A ratio counts a smaller error as this percentage, so that one optimal tour does not decide its mean.
LEAST_ERROR = 0.001
EARLIER = "earlier"


@dataclass
class Trial:
    solver: str
    instance: str
    seed: int
    seconds: int
    # Above the optimal or best known length. None without a tour.
    error_pct: float | None


def entries(table: str) -> dict[str, dict[str, str]]:
    with (ROOT / "instances" / table).open(newline="") as file:
        return {entry["name"]: entry for entry in csv.DictReader(file)}


def load(name: str, folder: Path) -> Instance:
    """The DIMACS instances are generated, so their file comes from a method that copies what tourbench gives it."""
    if entry := entries("catalogue.csv").get(name):
        return from_tsplib(entry)
    entry, copy, spec = entries("beyond-tsplib.csv")[name], folder / "copy.tsp", folder / "copy.toml"
    command = ["sh", "-c", 'cp "$0" "$1" && seq "$2" >"$3"', "{instance}", str(copy), entry["cities"], "{tour}"]
    spec.write_text(f'instances = ["{name}"]\nmethods = [{{ label = "copy", command = {json.dumps(command)} }}]')
    execute(OURS, "solve", name, "--spec", spec)
    return Instance(name, int(entry["length"]), copy.read_text())


def error_of(run: Callable[[Task], float], task: Task) -> float | None:
    process = multiprocessing.get_context("fork").Process(target=run, args=(task,))
    process.start()
    process.join(GRACE * task.limit)
    if process.is_alive():
        process.kill()
        process.join()
        return None
    if process.exitcode != 0:
        raise RuntimeError(f"a solver failed on {task.problem.name}")
    return 100 * (measure(task.problem, task.tour) / task.target - 1) if task.tour.exists() else None


def describe(trial: Trial) -> str:
    return f"{trial.solver} " + ("no tour" if trial.error_pct is None else f"{trial.error_pct:.4f}%")


def share_of_earlier(trials: list[Trial]) -> str:
    errors = {(t.solver, t.instance): max(t.error_pct, LEAST_ERROR) for t in trials if t.error_pct is not None}
    names = [name for name in LIMITS if (OURS, name) in errors and (EARLIER, name) in errors]
    shares = [errors[OURS, name] / errors[EARLIER, name] for name in names]
    return (
        f"{statistics.geometric_mean(shares):.3f} of the earlier build's error by the geometric mean, "
        f"and at most {max(shares):.3f}, on {len(names)} of {len(LIMITS)} instances"
    )


def race(seed: int, earlier: Path | None) -> list[Trial]:
    """One trial of each solver on each instance, one after another."""
    solvers = {OURS: tourbench_at(OURS), "LKH": run_lkh_on_large}
    if earlier:
        solvers[EARLIER] = tourbench_at(earlier.resolve())
    trials = []
    for name, limit in LIMITS.items():
        with tempfile.TemporaryDirectory() as folder:
            instance, problem = load(name, Path(folder)), Path(folder, f"{name}.tsp")
            problem.write_text(instance.text)
            own = []
            for solver, run in solvers.items():
                task = Task(problem, Path(folder, f"{solver}.tour"), seed, limit, instance.target)
                own.append(Trial(solver, name, seed, limit, error_of(run, task)))
        print(f"  {name} in {limit} s: {'; '.join(map(describe, own))}", flush=True)
        trials += own
    if earlier:
        print(f"large: {share_of_earlier(trials)}", flush=True)
    return trials
