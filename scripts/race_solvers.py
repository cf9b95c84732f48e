"""The solvers of the race, and the files that they read."""

import itertools
import math
import os
import resource
import struct
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from elkai import _elkai  # type: ignore[import-untyped, import-not-found, unused-ignore]

ROOT = Path(__file__).resolve().parent.parent
OURS = "tourbench"
ENDLESS = 2**31 - 2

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


def for_lkh_if_symmetric(instance: Instance) -> str | None:
    return for_lkh(instance) if instance.points() else None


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


def measure(problem: Path, tour: Path) -> int:
    return int(execute(OURS, "length", problem, tour).output)


def tourbench_at(program: Path | str) -> Callable[[Task], float]:
    def run(task: Task) -> float:
        limits = ["--time-limit", f"{task.limit}s", "--target", task.target]
        return execute(program, "solve", task.problem, "--seed", task.seed, "--tour", task.tour, *limits).seconds

    return run


def call_lkh(task: Task, **settings: object) -> float:
    """One run of LKH. It runs in this process, so it pays for neither Python nor a process of its own."""
    problem = task.problem.read_text()
    defaults: dict[str, object] = {"RUNS": 1, "OPTIMUM": task.target, "SEED": task.seed}
    if "ATSP" not in problem:
        # A shorter ascent than its default gets it to the optimum sooner.
        defaults["INITIAL_PERIOD"] = 100
    lines = "".join(f"{key} = {value}\n" for key, value in (defaults | settings).items())
    started = time.process_time()
    cities = _elkai.solve_problem(f"{lines}PROBLEM_FILE = :stdin:\n", problem)
    seconds = time.process_time() - started
    # It gives no tour if its set-up takes all of the time.
    if cities:
        task.tour.write_text("\n".join(map(str, cities)))
    return seconds


def run_lkh(task: Task) -> float:
    """With its default candidates, in one run."""
    return call_lkh(task, MAX_TRIALS=ENDLESS, TIME_LIMIT=task.limit)


def run_lkh_with_restarts(task: Task) -> float:
    """With POPMUSIC candidates, and a new run after as many trials as there are cities.

    Its own further runs would not stop at the optimum, so each is a call. Files carry the candidates over.
    """
    files = {"CANDIDATE_FILE": task.tour.with_suffix(".candidates"), "PI_FILE": task.tour.with_suffix(".penalties")}
    seconds = 0.0
    for seed in itertools.count(task.seed, 1_000_003):
        seconds += call_lkh(task, CANDIDATE_SET_TYPE="POPMUSIC", TIME_LIMIT=task.limit - seconds, SEED=seed, **files)
        if seconds >= task.limit or measure(task.problem, task.tour) <= task.target:
            break
    return seconds


def run_lkh_on_large(task: Task) -> float:
    """With POPMUSIC candidates from few tours, which shortens the set-up. The limit covers that too."""
    settings = {"CANDIDATE_SET_TYPE": "POPMUSIC", "POPMUSIC_SOLUTIONS": 10, "INITIAL_TOUR_ALGORITHM": "GREEDY"}
    return call_lkh(task, MAX_TRIALS=ENDLESS, TOTAL_TIME_LIMIT=task.limit, **settings)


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
