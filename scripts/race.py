"""Races the default solver against LKH, and GA-EAX if it is given, to each instance's optimum.

The set `large` is judged by the error at equal time instead.
It needs `tourbench` on the PATH, `pip install elkai`, and TSPLIB in a folder of TOURBENCH_INSTANCES.
docs/performance.md has the method.
"""

import argparse
import csv
import statistics
import sys
import tempfile
from dataclasses import asdict, dataclass, fields
from pathlib import Path

import race_instances
import race_large
from race_solvers import (
    OURS,
    ROOT,
    Instance,
    Solver,
    Task,
    for_ga_eax,
    for_lkh,
    for_lkh_if_symmetric,
    from_tsplib,
    ga_eax_at,
    measure,
    points_file,
    run_lkh,
    run_lkh_with_restarts,
    tourbench_at,
)

# No solver reaches TSPLIB's 48,912 for d657, so it has no finishing line.
LEFT_OUT = ["d657", "linhp318"]
# The shortest lengths that any of the three solvers has found. They are not proven optimal.
GENERATED = {
    "uniform-500-100": 16511581,
    "uniform-1200-100": 25052775,
    "clustered-500-100": 8819586,
    "clustered-1200-100": 12502803,
    "drill-500-100": 21004,
    "drill-1200-100": 48407,
    "grid-500-100": 1497,
    "grid-1200-100": 3534,
}


@dataclass
class Trial:
    solver: str
    instance: str
    seed: int
    length: int
    is_optimal: bool
    # A miss costs the whole limit.
    seconds: float


def instances_of(name: str) -> list[Instance]:
    if name == "generated":
        return [Instance(name, best, points_file([*race_instances.points(name)])) for name, best in GENERATED.items()]
    with (ROOT / "instances" / "catalogue.csv").open(newline="") as file:
        return [from_tsplib(entry) for entry in csv.DictReader(file) if set_of(entry) == name]


def set_of(entry: dict[str, str]) -> str | None:
    """The set to which an entry of the catalogue belongs. The paper's instances are those that are bundled."""
    if entry["type"] == "atsp":
        return "asymmetric"
    if (ROOT / "instances" / f"{entry['name']}.tsp").exists():
        return "paper"
    if entry["weights"] == "EUC_2D" and 300 <= int(entry["cities"]) <= 2000 and entry["name"] not in LEFT_OUT:
        return "tsplib"
    return None


def race(solver: Solver, instance: Instance, first_seed: int, limit: int) -> list[Trial]:
    """Runs a solver's trials on one instance, and measures each tour on the original."""
    text = solver.write(instance)
    if text is None:
        return []
    trials = []
    with tempfile.TemporaryDirectory() as folder:
        original, problem = Path(folder, "original.tsp"), Path(folder, "problem.tsp")
        original.write_text(instance.text)
        problem.write_text(text)
        for seed in range(first_seed, first_seed + solver.trials):
            task = Task(problem, Path(folder, f"{seed}.tour"), seed, limit, instance.target)
            seconds = solver.run(task)
            length = measure(original, task.tour)
            if length < instance.target:
                sys.exit(f"{solver.name} found {length} on {instance.name}, which beats its target: lower that")
            is_optimal = length == instance.target and seconds <= limit
            trials.append(Trial(solver.name, instance.name, seed, length, is_optimal, seconds if is_optimal else limit))
    return trials


def mean_seconds(trials: list[Trial]) -> dict[str, float]:
    """By solver."""
    solvers = dict.fromkeys(trial.solver for trial in trials)
    return {name: statistics.fmean(trial.seconds for trial in trials if trial.solver == name) for name in solvers}


def describe(trials: list[Trial]) -> str:
    """Each solver's mean seconds summed over the instances, its optima, and the lead over the faster peer of each."""
    names = dict.fromkeys(trial.instance for trial in trials)
    means = [mean_seconds([trial for trial in trials if trial.instance == name]) for name in names]
    parts = []
    for solver in means[0]:
        hits = [trial.is_optimal for trial in trials if trial.solver == solver]
        parts.append(f"{solver} {sum(mean[solver] for mean in means):.3f} s, {sum(hits)} of {len(hits)}")
    ours = [mean.pop(OURS) for mean in means]
    peers = [min(mean.values()) for mean in means]
    parts.append(f"{sum(peers) / sum(ours):.1f} times faster")
    if len(names) > 1:
        ratio = statistics.geometric_mean(peers) / statistics.geometric_mean(ours)
        parts.append(f"{ratio:.1f} by the geometric mean")
    return "; ".join(parts)


def save(trials: list[Trial] | list[race_large.Trial], path: Path) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, [field.name for field in fields(trials[0])])
        writer.writeheader()
        writer.writerows(map(asdict, trials))


def positive(text: str) -> int:
    if not 0 < int(text) < 2**30:
        raise ValueError(text)
    return int(text)


def main() -> None:
    known = ["paper", "tsplib", "generated", "asymmetric", "large"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("sets", nargs="*", default=known, metavar="SET", help="the sets to run")
    parser.add_argument("--ga-eax", type=Path, metavar="PROGRAM", help="a build of senshineL/GA-EAX-restart")
    parser.add_argument("--earlier", type=Path, metavar="PROGRAM", help="another build of tourbench, for `large`")
    parser.add_argument("--seed", type=positive, default=2019, help="the first trial's seed")
    parser.add_argument("--trials", type=positive, default=5, help="our trials on each instance")
    parser.add_argument("--peer-trials", type=positive, default=2, help="each peer's trials on each instance")
    parser.add_argument("--limit", type=positive, default=10, help="the seconds after which a trial is a miss")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sets if name not in known]:
        parser.error(f"there is no set {unknown[0]}: choose from {', '.join(known)}")
    for program in (arguments.ga_eax, arguments.earlier):
        if program and not program.is_file():
            parser.error(f"there is no program at {program}")
    solvers = [
        Solver(OURS, arguments.trials, lambda instance: instance.text, tourbench_at(OURS)),
        Solver("LKH", arguments.peer_trials, for_lkh, run_lkh),
        Solver("LKH with POPMUSIC", arguments.peer_trials, for_lkh_if_symmetric, run_lkh_with_restarts),
    ]
    if arguments.ga_eax:
        solvers.append(Solver("GA-EAX", arguments.peer_trials, for_ga_eax, ga_eax_at(arguments.ga_eax.resolve())))
    for name, instances in {name: instances_of(name) for name in arguments.sets if name != "large"}.items():
        trials = []
        for instance in instances:
            own = [trial for solver in solvers for trial in race(solver, instance, arguments.seed, arguments.limit)]
            print(f"  {instance.name}: {describe(own)}", flush=True)
            trials += own
        print(f"{name}: {describe(trials)}", flush=True)
        save(trials, ROOT / "results" / f"race-{name}.csv")
    if "large" in arguments.sets:
        save(race_large.race(arguments.seed, arguments.earlier), ROOT / "results" / "race-large.csv")


if __name__ == "__main__":
    main()
