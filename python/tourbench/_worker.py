"""Runs a Python function as a worker. Usage: python _worker.py FILE FUNCTION

The `tourbench` program carries a copy of this file, so it imports nothing but NumPy and the standard library.
"""

from __future__ import annotations

import contextlib
import faulthandler
import hashlib
import importlib.metadata
import importlib.util
import inspect
import io
import json
import math
import operator
import os
import random
import signal
import struct
import sys
import threading
import traceback
from collections.abc import Callable, Generator, Sequence
from importlib.machinery import ModuleSpec
from pathlib import Path
from time import perf_counter
from types import CodeType, ModuleType
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

PROTOCOL = 1
#: Set in a worker, where starting an experiment would start workers without end.
IN_WORKER = "TOURBENCH_IN_WORKER"
#: The harness sends all distances up to this size.
MOST_MATRIX_CITIES = 12_000
INT64 = np.dtype(np.int64)


class Instance:
    """A problem to solve, with cities counted from 0. Each trial has its own, so its arrays may be changed."""

    #: The number of cities.
    size: int
    #: Whether every distance is the same in both directions.
    symmetric: bool
    #: How distances follow from the points, such as `euclidean`, `unrounded` or `geo`, or else `matrix`.
    metric: str
    #: The trial's time limit in seconds.
    time_limit: float

    def __init__(self, request: dict[str, Any], trial: Trial) -> None:
        self.size = request["size"]
        self.symmetric = request["symmetric"]
        self.metric = request["metric"]
        self.time_limit = request["time_limit"]
        self._points = None if request["points"] is None else np.array(request["points"], dtype=np.float64)
        self._distances: NDArray[np.float64] | None = None
        self._trial = trial

    @property
    def points(self) -> NDArray[np.float64]:
        """A row of coordinates for each city."""
        if self._points is None:
            raise AttributeError("this instance is a matrix and has no points: use its distances")
        return self._points

    @property
    def distances(self) -> NDArray[np.float64]:
        """`distances[a, b]` is the way from a to b, exactly as the harness measures it."""
        if self._distances is None:
            with self._trial.speaking:
                if self._distances is None:
                    self._distances = self._trial.distances()
        return self._distances

    def length(self, tour: Any) -> float:
        """Measures a tour, and counts one evaluation. The shortest tour so far is the trial's result.

        Once the budget is spent, this ends the trial in place of returning.
        """
        return self._trial.length(tour)

    def count(self, evaluations: int = 1) -> None:
        """Counts candidates that the function prices by itself, such as moves. Beyond the budget, it ends the trial."""
        if operator.index(evaluations) < 0:
            raise ValueError(f"cannot count {evaluations} evaluations")
        self._trial.count(int(evaluations))

    @property
    def evaluations_left(self) -> float:
        """Infinite if there is no such limit."""
        return max(0, self._trial.budget - self._trial.spent)

    @property
    def iterations_left(self) -> float:
        """How many more tours may be yielded. Infinite if there is no such limit."""
        return self._trial.iterations_left

    @property
    def time_left(self) -> float:
        """In seconds."""
        return max(0.0, self._trial.deadline - perf_counter())

    def __getstate__(self) -> dict[str, Any]:
        self._fetch_for_copy()
        return vars(self)

    def _fetch_for_copy(self) -> None:
        """A copy in another process cannot ask the harness."""
        if self.size <= MOST_MATRIX_CITIES and self._trial.process == os.getpid():
            _ = self.distances


class TrialIsOver(BaseException):
    """Ends a search from within. `except Exception` does not catch it."""


def time_is_up(*_: object) -> NoReturn:
    raise TrialIsOver


def set_alarm(seconds: float) -> float:
    """Returns what was left of the alarm before. Without alarms, the harness ends a silent search itself."""
    if sys.platform == "win32":
        return 0.0
    if seconds and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGALRM, time_is_up)
    return signal.setitimer(signal.ITIMER_REAL, seconds)[0]


@contextlib.contextmanager
def alarm_held() -> Generator[None, None, None]:
    """The alarm must not go off in the middle of a message."""
    alarm = set_alarm(0)
    try:
        yield
    finally:
        set_alarm(alarm)


class Imports:
    """Finds the installed packages and the user's own files that this process has imported."""

    def __init__(self) -> None:
        self.versions = {"python": ".".join(map(str, sys.version_info[:3])), "numpy": np.__version__}
        #: What Python loads as it starts is none of the function's doing.
        self.seen = set(sys.modules)
        self.base = os.getcwd()

    def look(self) -> None:
        files: dict[str, list[str]] = {}
        for name in sys.modules.copy().keys() - self.seen:
            self.seen.add(name)
            # A plain `getattr` would load a lazy module.
            file = inspect.getattr_static(sys.modules.get(name), "__file__", None)
            top = name.partition(".")[0]
            if isinstance(file, str) and top not in sys.stdlib_module_names:
                files.setdefault(top, []).append(Path(file).as_posix())
        unknown = {file for top in files if not self.add_namesake(top, files[top][0]) for file in files[top]}
        for top in files.keys() - {"tourbench"}:
            for file in files[top]:
                self.add_if_own(Path(file))
        # Only a package that is not called as its module, such as scikit-learn, needs the lists of all files.
        if installed := {file.rpartition("-packages/")[2] for file in unknown if "-packages/" in file}:
            for package in importlib.metadata.distributions():
                records = (package.read_text("RECORD") or "").splitlines()
                if not installed.isdisjoint(record.partition(",")[0] for record in records):
                    self.add(package)

    def add_if_own(self, file: Path) -> None:
        """Its version is its hash, and its name begins with a dot. The harness watches the function's file itself."""
        is_installed = {"site-packages", "dist-packages"} & set(file.parts)
        if not is_installed and file.is_file() and file != Path(sys.argv[0]):
            name = Path(os.path.relpath(file, self.base)).as_posix()
            self.versions[f"./{name}"] = hashlib.sha256(file.read_bytes()).hexdigest()

    def add_namesake(self, module: str, file: str) -> bool:
        """A file of the user's own may be called like a package, and is not that package."""
        for package in importlib.metadata.distributions(name=module):
            is_editable = '"editable": true' in (package.read_text("direct_url.json") or "")
            if is_editable or Path(file).is_relative_to(str(package.locate_file(""))):
                self.add(package)
                return True
        return False

    def add(self, package: importlib.metadata.Distribution) -> None:
        about = package.metadata
        self.versions.setdefault(str(about["Name"]).lower().replace("_", "-"), str(about["Version"]))


class Harness:
    """The other end of the protocol."""

    def __init__(self) -> None:
        # The pipes move aside, so that nothing the function reads or prints, even from C, can touch them.
        self.input = open(os.dup(0), "rb")  # noqa: SIM115
        self.output = open(os.dup(1), "wb")  # noqa: SIM115
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(line_buffering=True, errors="backslashreplace")
        self.tag = json.loads(self.input.readline())["tag"]
        self.imports = Imports()
        self.modules = 0
        self.owes_versions = False
        #: That of the trial which is running.
        self.instance: Instance | None = None
        if sys.platform != "win32":
            os.register_at_fork(before=self.prepare_fork, after_in_child=self.leave)

    def prepare_fork(self) -> None:
        if self.instance is not None:
            self.instance._fetch_for_copy()

    def leave(self) -> None:
        """A forked child must never speak for the worker, nor read what is sent to it."""
        nowhere = os.open(os.devnull, os.O_RDWR)
        for pipe in (self.input, self.output):
            os.dup2(nowhere, pipe.fileno(), inheritable=False)
        os.close(nowhere)

    def say(self, *messages: str) -> None:
        if len(sys.modules) != self.modules and not self.owes_versions:
            self.owes_versions = True
            messages = ("imported", *messages)
        self.output.write("".join(f"{self.tag} {message}\n" for message in messages).encode(errors="replace"))
        self.output.flush()

    def send_versions(self) -> None:
        """Between trials, so that none of them pays for it."""
        if self.owes_versions:
            with contextlib.suppress(Exception):  # A damaged package must not end the worker.
                self.imports.look()
            self.say(f"versions {json.dumps(self.imports.versions)}")
            self.modules, self.owes_versions = len(sys.modules), False

    def seconds_left(self) -> float | None:
        """Reads the answer to a tour. `None` means stop."""
        answer = self.input.readline().split()
        return float(answer[1]) if answer[:1] == [b"more"] else None

    def distances(self, size: int) -> NDArray[np.float64]:
        self.say("distances")
        distances = np.empty((size, size), dtype="<f8")
        self.input.readinto(distances.data)
        return distances

    def fail(self, error: BaseException) -> None:
        """Logs the traceback without this file's own frames, and names the last place in the user's."""
        report = traceback.TracebackException.from_exception(error)
        report.stack[:] = [
            frame for frame in report.stack if frame.filename != __file__ and "<frozen" not in frame.filename
        ]
        print("".join(report.format()), end="", file=sys.stderr, flush=True)
        own = [frame for frame in report.stack if frame.filename == report.stack[0].filename]
        place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
        self.say("failed " + " ".join(f"{type(error).__name__}: {error}{place}".split()))


def tour_message(tour: Any, verb: str = "tour") -> str:
    try:
        cities = tour.tolist() if hasattr(tour, "tolist") else tour
        return f"{verb} " + " ".join([str(operator.index(city)) for city in cities])
    except TypeError:
        raise TypeError(f"a tour is a sequence of whole numbers, not {tour!r:.60}") from None


class Trial:
    """What a trial has spent, and the best tour that it has measured. It tells the harness of both."""

    def __init__(self, request: dict[str, Any], harness: Harness) -> None:
        self.harness = harness
        self.speaking = threading.RLock()
        #: The one that may speak to the harness, until the trial is over.
        self.process: int | None = os.getpid()
        self.size: int = request["size"]
        self.scale: int = 10 ** request["decimals"]
        self.target: float = -math.inf if request["target"] is None else request["target"]
        self.deadline: float = perf_counter() + request["time_limit"]
        self.iterations_left: float = math.inf if request["iterations"] is None else request["iterations"]
        self.budget: float = request["evaluations"] or math.inf
        self.spent = 0
        self.has_tour = False
        self.best = math.inf
        #: A copy of its own, because the function may change the instance's.
        self.matrix: NDArray[np.float64] | None = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "harness": None, "speaking": contextlib.nullcontext(), "process": None, "matrix": None}

    def say(self, *messages: str) -> None:
        """The count goes first, so that the harness knows at which evaluation a tour came."""
        self.harness.say(*([f"evaluations {self.spent}"] if self.spent else []), *messages)

    def end(self) -> None:
        """After this, no thread that the function has left behind can speak."""
        with self.speaking:
            self.process = None

    def distances(self) -> NDArray[np.float64]:
        with self.speaking, alarm_held():
            if os.getpid() != self.process:
                raise RuntimeError(f"distances are given during their trial, and up to {MOST_MATRIX_CITIES} cities")
            asked = perf_counter()
            distances = self.harness.distances(self.size)
            self.deadline += perf_counter() - asked
        return distances

    def count(self, evaluations: int) -> None:
        if os.getpid() != self.process:
            raise RuntimeError("evaluations are counted only in the trial's own process, and until it is over")
        if self.best <= self.target or (self.has_tour and perf_counter() > self.deadline):
            raise TrialIsOver
        self.spent += evaluations
        if self.spent > self.budget:
            # The harness must know, in case the function catches this and goes on.
            if self.spent - evaluations <= self.budget:
                with self.speaking, alarm_held():
                    self.say()
            raise TrialIsOver

    def length(self, tour: Any) -> float:
        cities = self.checked(tour)
        self.count(1)
        if self.size > MOST_MATRIX_CITIES:
            with self.speaking, alarm_held():
                self.say(tour_message(cities, "measure"))
                total = float(self.harness.input.readline())
        else:
            if self.matrix is None:
                places = np.arange(self.size)
                self.rows, self.following, self.ones = places * self.size, np.roll(places, -1), np.ones(self.size)
                self.matrix = self.distances().ravel()
            # On a short tour, `take` and `dot` cost half as much as indexing and `sum`.
            edges = self.rows.take(cities)
            edges += cities.take(self.following)
            total = float(self.matrix.take(edges).dot(self.ones))
        # Rounding makes it the harness's own figure, whatever the order of the sum.
        length = round(total) if self.scale == 1 else round(total * self.scale) / self.scale
        if length < self.best:
            with self.speaking, alarm_held():
                self.say(tour_message(cities, "found"))
                self.best, self.has_tour = min(self.best, length), True
        return length

    def checked(self, tour: Any) -> NDArray[np.int64]:
        cities: NDArray[np.int64] = tour
        try:
            if not (isinstance(tour, np.ndarray) and tour.dtype == INT64):
                listed = tour.tolist() if hasattr(tour, "tolist") else tour
                cities = np.frombuffer(struct.pack(f"{len(listed)}q", *listed), INT64)
            if len(cities) == self.size + 1 and cities[0] == cities[-1]:
                cities = cities[:-1]
            visits = np.bincount(cities)
            if len(cities) == len(visits) == np.count_nonzero(visits) == self.size:
                return cities
        except (TypeError, ValueError, struct.error, MemoryError):
            pass
        raise ValueError(f"a tour has each city from 0 to {self.size - 1} once, unlike {tour!r:.60}")


def send_tours(search: Generator[Any, None, Any], trial: Trial) -> None:
    """Takes tours from a generator until it ends or the harness has enough."""
    left: float | None = 0.0  # No alarm is set before the first tour.
    while left is not None:
        try:
            try:
                set_alarm(left)
                tour = next(search)
            finally:
                set_alarm(0)
        except StopIteration as end:
            if end.value is None:
                break
            tour = end.value
        with trial.speaking:
            trial.say(tour_message(tour))
            left = trial.harness.seconds_left()
        trial.has_tour = True
        trial.iterations_left -= 1


def parameters_of(value: Any) -> list[str]:
    try:
        return list(inspect.signature(value).parameters)
    except (TypeError, ValueError):
        return []


def referred_to(function: Any) -> list[Any]:
    """The constants and outer values that a function's code uses, and what it takes from modules."""
    if not isinstance(getattr(function, "__code__", None), CodeType):
        return []
    codes = [function.__code__]
    for code in codes:
        codes.extend(constant for constant in code.co_consts if isinstance(constant, CodeType))
    names = {name for code in codes for name in code.co_names}
    values = [function.__globals__.get(name) for name in names]
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):  # The cell may still be empty.
            values.append(cell.cell_contents)
    values += [vars(value).get(name) for value in values if isinstance(value, ModuleType) for name in names]
    return values + [constant for code in codes for constant in code.co_consts]


def names_for(spelling: str, function: Callable[..., Any]) -> set[str]:
    """Whether a function gets a parameter as the spec spells it, by its plain name, or both ways.

    One with `**kwargs` may look a name up, or hand all of them on to a function that takes only one of the two.
    """
    plain = spelling.lower().replace("-", "_")
    if spelling == plain or spelling in parameters_of(function):
        return {spelling}
    both, values = {spelling, plain}, [function]
    for _ in range(3):
        if taken := both.intersection(name for value in values for name in parameters_of(value)):
            return taken
        values = [further for value in values if inspect.isroutine(value) for further in referred_to(value)]
        if looked_up := both.intersection(value for value in values if isinstance(value, str)):
            return looked_up
    return both


class Seeder:
    """Seeds the global generators. As a finder of modules, it also seeds a PyTorch that a trial is first to import."""

    seed = 0

    def begin(self, seed: int) -> None:
        self.seed = seed
        random.seed(seed)
        np.random.seed(seed)
        if "torch" in sys.modules:
            sys.modules["torch"].manual_seed(seed)
        elif self not in sys.meta_path:
            sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != "torch":
            return None
        specs = (finder.find_spec(name, path, target) for finder in sys.meta_path if finder is not self)
        spec = next(filter(None, specs), None)
        if spec is not None and spec.loader is not None:
            execute = spec.loader.exec_module

            def execute_and_seed(module: ModuleType) -> None:
                execute(module)
                if module.__name__ == name:
                    module.manual_seed(self.seed)

            spec.loader.exec_module = execute_and_seed  # type: ignore[method-assign]
        return spec


def call(function: Callable[..., Any], instance: Instance, rng: Any, params: dict[str, Any]) -> Any:
    try:
        return function(instance, rng, **params)
    except TypeError as error:
        # Without a further frame, the error is in the call and not in the function.
        if error.__traceback__ is not None and error.__traceback__.tb_next is None:
            raise TypeError(f"{error}; a method takes (instance, rng), and then its parameters by name") from None
        raise


def run_trial(function: Callable[..., Any], request: dict[str, Any], harness: Harness) -> None:
    seed = request["seed"]
    trial = Trial(request, harness)
    harness.instance = Instance(request, trial)
    try:
        try:
            params = {name: value for key, value in request["params"].items() for name in names_for(key, function)}
            result = call(function, harness.instance, np.random.default_rng(seed), params)
            if isinstance(result, Generator):
                with contextlib.closing(result):
                    send_tours(result, trial)
        finally:
            trial.end()
        if isinstance(result, Generator) or (result is None and trial.has_tour):
            trial.say("done")
        else:
            trial.say(tour_message(result), "done")
            harness.seconds_left()
    except TrialIsOver:
        trial.say("done")
    except (Exception, SystemExit) as error:  # noqa: BLE001
        harness.fail(error)


def load(path: Path, name: str) -> Callable[..., Any]:
    """Imports the file as a module, with the files beside it in reach."""
    sys.path[0] = str(path.parent)
    module_name = f"_{path.stem}" if path.stem in sys.modules else path.stem
    spec = importlib.util.spec_from_file_location(module_name, path)
    assert spec is not None
    module = sys.modules[module_name] = importlib.util.module_from_spec(spec)
    # Python's own cache would miss an edit that keeps the file's size within one second.
    exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))  # noqa: S102
    function: Callable[..., Any] | None = getattr(module, name, None)
    if not callable(function):
        raise TypeError(f"{path.name} has no function `{name}`")
    return function


def main() -> None:
    path, name = sys.argv[1:]
    sys.argv = [path]
    os.environ[IN_WORKER] = "1"
    harness = Harness()
    faulthandler.enable()
    try:
        function = load(Path(path), name)
        # A function that Python has sent has moved to its caller's folder.
        harness.imports.base = os.getcwd()
        if hasattr(function, "warm_up"):
            function.warm_up()
    except (Exception, SystemExit) as error:  # noqa: BLE001
        harness.fail(error)
        return
    # NumPy loads its generators on first use, which the first trial must not pay for.
    np.random.default_rng(0)
    harness.say(f"ready {PROTOCOL}")
    harness.send_versions()
    seeder = Seeder()
    for line in harness.input:
        request = json.loads(line)
        seeder.begin(request["seed"])
        run_trial(function, request, harness)
        harness.send_versions()


if __name__ == "__main__":
    main()
