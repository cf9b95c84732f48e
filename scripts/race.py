"""Races the default solver against LKH, and GA-EAX if it is given, to each instance's optimum.

It needs `tourbench` on the PATH, `pip install elkai`, and TSPLIB in a folder of TOURBENCH_INSTANCES.
docs/performance.md has the method.
"""

import argparse
import csv
import itertools
import math
import os
import resource
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass, fields
from pathlib import Path

import race_instances
from elkai import _elkai  # type: ignore[import-untyped, import-not-found, unused-ignore]

ROOT = Path(__file__).resolve().parent.parent
OURS = "tourbench"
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

Coordinates = list[tuple[float, float]]


@dataclass
class Instance:
    name: str
    target: int
    text: str

    def points(self) -> Coordinates:
        """The coordinates, which are EUC_2D, or none for a matrix."""
        rows = (line.split() for line in self.text.partition("NODE_COORD_SECTION")[2].splitlines())
        return [(float(row[1]), float(row[2])) for row in rows if len(row) == 3]


@dataclass
class Task:
    """What a solver is asked to do in one trial. It writes its tour to `tour`, and returns its seconds."""

    problem: Path
    tour: Path
    seed: int
    limit: int
    target: int


@dataclass
class Solver:
    name: str
    trials: int
    # The instance as the solver's file, or None if it cannot take that instance.
    write: Callable[[Instance], str | None]
    run: Callable[[Task], float]


@dataclass
class Trial:
    solver: str
    instance: str
    seed: int
    length: int
    is_optimal: bool
    # A miss costs the whole limit.
    seconds: float


def header(size: int, weights: str) -> str:
    return f"NAME : race\nTYPE : TSP\nDIMENSION : {size}\nEDGE_WEIGHT_TYPE : {weights}\n"


def points_file(points: Coordinates) -> str:
    lines = (f"{city} {x!r} {y!r}\n" for city, (x, y) in enumerate(points, 1))
    return header(len(points), "EUC_2D") + "NODE_COORD_SECTION\n" + "".join(lines) + "EOF\n"


def distances(points: Coordinates) -> list[int]:
    """The matrix, row by row, by TSPLIB's arithmetic."""
    pairs = itertools.product(points, points)
    return [int(math.sqrt((ax - bx) * (ax - bx) + (ay - by) * (ay - by)) + 0.5) for (ax, ay), (bx, by) in pairs]


def for_lkh(instance: Instance) -> str:
    """elkai reads coordinates at single precision, so it gets a matrix if that would change any distance."""
    points = instance.points()
    single = [struct.unpack("ff", struct.pack("ff", *point)) for point in points]
    if single == points or distances(single) == (exact := distances(points)):
        return instance.text
    section = "EDGE_WEIGHT_FORMAT : FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
    return header(len(points), "EXPLICIT") + section + "\n".join(map(str, exact)) + "\nEOF\n"


def for_ga_eax(instance: Instance) -> str | None:
    """It reads only points, and only with a space before each colon."""
    points = instance.points()
    return points_file(points) if points else None


@dataclass
class Finished:
    output: str
    seconds: float


def execute(*command: object) -> Finished:
    """Runs a program, and counts the processor time of its whole process."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True, check=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return Finished(output, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)


def run_ours(task: Task) -> float:
    limits = ["--time-limit", f"{task.limit}s", "--target", task.target]
    return execute(OURS, "solve", task.problem, "--seed", task.seed, "--tour", task.tour, *limits).seconds


def run_lkh(task: Task) -> float:
    """LKH runs in this process, so it pays for neither Python nor a process of its own."""
    limits = f"RUNS = 1\nMAX_TRIALS = {2**31 - 2}\nTIME_LIMIT = {task.limit}\nOPTIMUM = {task.target}\n"
    problem = task.problem.read_text()
    # On symmetric instances, a shorter ascent than its default gets it to the optimum sooner.
    ascent = "" if "ATSP" in problem else "INITIAL_PERIOD = 100\n"
    settings = f"{limits}{ascent}SEED = {task.seed}\nPROBLEM_FILE = :stdin:\n"
    started = time.process_time()
    cities = _elkai.solve_problem(settings, problem)
    seconds = time.process_time() - started
    task.tour.write_text("\n".join(map(str, cities)))
    return seconds


def ga_eax_at(program: Path) -> Callable[[Task], float]:
    def run(task: Task) -> float:
        population, offspring = 100, 30
        finished = execute(program, task.problem, population, offspring, task.target, task.limit, task.seed)
        *_, tour, _verdict = finished.output.splitlines()
        task.tour.write_text("\n".join(tour.split()))
        return finished.seconds

    return run


def from_tsplib(entry: dict[str, str]) -> Instance:
    name = f"{entry['name']}.{entry['type']}"
    for folder in [str(ROOT / "instances"), *os.environ.get("TOURBENCH_INSTANCES", "").split(os.pathsep)]:
        if (path := Path(folder, name)).is_file():
            return Instance(entry["name"], int(entry["optimum"]), path.read_text())
    sys.exit(f"{name} is missing: set TOURBENCH_INSTANCES to a folder with TSPLIB's unpacked files")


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
            length = int(execute(OURS, "length", original, task.tour).output)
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


def save(trials: list[Trial], path: Path) -> None:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, [field.name for field in fields(Trial)])
        writer.writeheader()
        writer.writerows(map(asdict, trials))


def positive(text: str) -> int:
    if not 0 < int(text) < 2**30:
        raise ValueError(text)
    return int(text)


def main() -> None:
    known = ["paper", "tsplib", "generated", "asymmetric"]
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("sets", nargs="*", default=known, metavar="SET", help="the sets to run")
    parser.add_argument("--ga-eax", type=Path, metavar="PROGRAM", help="a build of senshineL/GA-EAX-restart")
    parser.add_argument("--seed", type=positive, default=2019, help="the first trial's seed")
    parser.add_argument("--trials", type=positive, default=5, help="our trials on each instance")
    parser.add_argument("--peer-trials", type=positive, default=2, help="each peer's trials on each instance")
    parser.add_argument("--limit", type=positive, default=10, help="the seconds after which a trial is a miss")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sets if name not in known]:
        parser.error(f"there is no set {unknown[0]}: choose from {', '.join(known)}")
    solvers = [
        Solver(OURS, arguments.trials, lambda instance: instance.text, run_ours),
        Solver("LKH", arguments.peer_trials, for_lkh, run_lkh),
    ]
    if arguments.ga_eax:
        if not arguments.ga_eax.is_file():
            parser.error(f"there is no program at {arguments.ga_eax}")
        solvers.append(Solver("GA-EAX", arguments.peer_trials, for_ga_eax, ga_eax_at(arguments.ga_eax.resolve())))
    for name, instances in {name: instances_of(name) for name in arguments.sets}.items():
        trials = []
        for instance in instances:
            own = [trial for solver in solvers for trial in race(solver, instance, arguments.seed, arguments.limit)]
            print(f"  {instance.name}: {describe(own)}", flush=True)
            trials += own
        print(f"{name}: {describe(trials)}", flush=True)
        save(trials, ROOT / "results" / f"race-{name}.csv")


if __name__ == "__main__":
    main()
