"""Experiments with functions as methods."""

import os
import random
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.random import Generator

import tourbench
from tourbench import Instance

PROGRAM = Path(sysconfig.get_path("scripts")) / "tourbench"
#: Of berlin52's cities in their order.
LENGTH = 22205


def in_order(instance: Instance, rng: Generator) -> range:
    return range(instance.size)


def program(*arguments: str) -> str:
    done = subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr


def test_a_function_and_a_built_in_method_make_an_ordinary_folder() -> None:
    results = tourbench.run(["berlin52", "pr144"], {"mine": in_order, "NA": "nn", "=1": "nn"}, trials=2, out="py")
    assert list(results.summary.method) == ["mine", "NA", "=1"] * 2
    assert list(results.trials.length[:2]) == [LENGTH] * 2
    assert ",".join(results.trials.columns[:-2]) == Path("py/trials.csv").read_text().splitlines()[0]
    assert (results.trials.seconds > 0).all() and (results.trials.cpu_seconds >= 0).all()
    assert len(results.table("methods")) == 3
    assert "measured 12 tours" in program("verify", "py")

    Path("py/trials.csv").unlink()
    Path("py/summary.csv").unlink()
    assert tourbench.load("py").trials.length.sum() > 0
    with pytest.raises(tourbench.Error, match="not a results folder"):
        tourbench.load(".")


def test_every_source_of_randomness_follows_the_seed() -> None:
    methods = {
        "given": lambda instance, rng: rng.permutation(instance.size),
        "numpy": lambda instance, _: np.random.permutation(instance.size),
        "python": lambda instance, _: random.sample(range(instance.size), instance.size),
    }
    first, second = (tourbench.run("berlin52", methods, trials=3, jobs=jobs, out=f"{jobs}").trials for jobs in (1, 2))
    assert first.loc[:, :"evaluations"].equals(second.loc[:, :"evaluations"]) and first.length.nunique() == 9


def test_a_generator_is_stopped_at_its_limit_even_while_it_finds_nothing() -> None:
    def search(instance: Instance, rng: Generator) -> Iterator[Any]:
        with open("processes", "a") as file:
            print(os.getpid(), file=file)
        yield rng.permutation(instance.size)
        yield range(instance.size)
        while True:
            pass

    trials = tourbench.run("berlin52", [search], trials=3, time=0.3, jobs=1).trials
    assert list(zip(trials.length, trials.iterations, trials.stop)) == [(LENGTH, 2, "time")] * 3
    assert len(set(Path("processes").read_text().split())) == 1


def test_a_warm_up_is_not_charged() -> None:
    loaded: list[str] = []

    def lazy(instance: Instance, rng: Generator) -> range:
        assert len(loaded) == 1
        return range(instance.size)

    def load() -> None:
        time.sleep(1.5)
        loaded.append("model")

    vars(lazy)["warm_up"] = load
    assert list(tourbench.run("berlin52", [lazy], trials=2, time=0.2, jobs=1).trials.status) == ["ok"] * 2


def test_results_never_show_a_later_run_into_their_folder() -> None:
    first = tourbench.run("berlin52", "nn", trials=1)
    tourbench.run("pr144", "nn", trials=1)
    assert list(first.trials.instance) == list(first.summary.instance) == ["berlin52"]
    with pytest.raises(tourbench.Error, match="another run"):
        first.table("methods")


def test_printing_reading_and_changing_the_arrays_do_no_harm() -> None:
    def unruly(instance: Instance, rng: Generator, scale: float) -> range:
        print("done\ntour 1 2", end="")
        os.write(1, b"\xff\x00")
        assert sys.stdin.read() == ""
        assert instance.distances[0, 1] == 666 and list(instance.points[51]) == [1740, 245] and scale in (0.5, 2)
        instance.distances[:] = instance.points[:] = 0
        return range(instance.size)

    method = {"python": unruly, "params": {"scale": [0.5, 2]}}
    assert list(tourbench.run("berlin52", [method], trials=2, jobs=1).trials.length) == [LENGTH] * 4


def test_an_exception_fails_its_trial_and_shows_its_traceback(capsys: pytest.CaptureFixture[str]) -> None:
    def choosy(instance: Instance, rng: Generator) -> range:
        if instance.size > 52:
            raise ValueError("too many\ncities")
        return range(instance.size)

    methods = {"choosy": choosy, "forgetful": lambda *_: None}
    results = tourbench.run(["pr144", "berlin52"], methods, trials=1, quiet=True)
    assert list(results.trials.status) == ["failed", "failed", "ok", "failed"]
    causes = results.table("failed").cause
    assert causes[0].startswith("ValueError: too many cities (test_run.py, line") and "not None" in causes[1]
    shown = capsys.readouterr().err
    assert "Traceback" in shown and 'raise ValueError("too many' in shown and 'tourbench_worker.py"' not in shown


def test_bad_input_raises_with_the_programs_own_words() -> None:
    with pytest.raises(tourbench.Error, match="^unknown instance `berlin25`"):
        tourbench.run("berlin25", "nn")
    with pytest.raises(tourbench.Error, match="^there is no file lost.csv"):
        tourbench.run("lost.csv", "nn")
    with pytest.raises(tourbench.Error, match="^unknown key `trails`"):
        tourbench.run("berlin52", "nn", trails=3)


def test_a_sheet_and_a_published_table_are_found_from_the_callers_folder() -> None:
    shutil.copy(Path(__file__).parents[2] / "crates/tourbench-core/tests/data/several.xlsx", "plans.xlsx")
    Path("theirs.csv").write_text("method,berlin52\nnn,8181\n")
    published = {"file": "theirs.csv", "citation": "A (2000)", "statistic": "best", "unit": "length"}
    results = tourbench.run(["berlin52", "plans.xlsx#Depots"], "nn", trials=1, published=published)
    assert list(results.summary.instance) == ["berlin52", "plans-Depots"]
    assert results.table("ours-vs-published").published[0] == 8181


def test_a_spec_names_a_function_by_its_file() -> None:
    Path("helper.py").write_text("order = range")
    Path("mine.py").write_text("import helper\ndef f(instance, rng): return helper.order(instance.size)\n")
    Path("spec.toml").write_text("trials = 2\ninstances = ['berlin52']\n[[methods]]\npython = 'mine.py:f'\n")
    program("run", "spec.toml", "--out", "out")
    assert list(tourbench.load("out").summary.iloc[0][["method", "best"]]) == ["f", LENGTH]
    assert ": 0 trials to run" in program("run", "out/resolved.toml", "--out", "out")
    Path("mine.py").write_text("def f(instance, rng): return rng.permutation(instance.size)\n")
    assert ": 2 trials to run" in program("run", "spec.toml", "--out", "out")
    Path("mine.py").unlink()
    assert "Verified" in program("verify", "out")


SLOW = """
import os, pathlib, time, tourbench

def slow(instance, rng):
    if instance.size > 52 and not os.path.exists("worker"):
        pathlib.Path("new").write_text(str(os.getpid()))
        os.rename("new", "worker")
        time.sleep(600)
    return range(instance.size)

tourbench.run(["berlin52", "pr144"], [slow], trials=1, jobs=1, out="out")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sends signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_ending_python_loses_nothing_and_leaves_nothing_running(ending: str) -> None:
    Path("slow.py").write_text("import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + SLOW)
    with subprocess.Popen([sys.executable, "slow.py"], env={**os.environ, "TMPDIR": os.getcwd()}) as script:
        while not Path("worker").exists():
            assert script.poll() is None
            time.sleep(0.01)
        script.send_signal(signal.Signals[ending])
    assert script.returncode != 0
    with pytest.raises(ProcessLookupError):
        for _ in range(3000):
            os.kill(int(Path("worker").read_text()), 0)
            time.sleep(0.01)
    assert list(tourbench.load("out").trials.instance) == ["berlin52"]
    again = subprocess.run([sys.executable, "slow.py"], capture_output=True, text=True, check=True)
    assert "1 trial to run, 1 already stored" in again.stderr


def test_a_label_of_digits_stays_text_in_every_table():
    pairs = tourbench.run("berlin52", {"007": "nn", "1e3": "greedy"}, trials=2).table("pairs")
    assert {*pairs["first"], *pairs["second"]} == {"007", "1e3"}


def test_optima_are_proved_on_request() -> None:
    corners = np.array([[0, 0], [30, 40], [30, 0], [0, 40], [15, 0]])
    for prove in (True, {"work": 500}):
        results = tourbench.run(corners, [in_order], trials=1, prove=prove, fresh=True)
        assert list(results.summary.reference_kind) == ["optimum"]
        assert list(results.summary.lower_bound) == list(results.table("optima").upper_bound) == [140]


def test_the_distances_are_right_in_a_thread_and_in_a_forked_child():
    def total(instance):
        return instance.distances[np.arange(instance.size), np.roll(np.arange(instance.size), -1)].sum()

    def in_thread(instance, rng):
        yield rng.permutation(instance.size)
        with ThreadPoolExecutor(2) as pool:
            assert list(pool.map(total, [instance] * 2)) == [221440] * 2
        yield range(instance.size)

    def in_children(instance, rng):
        for number in range(3):
            if os.fork() == 0:
                Path(f"child{number}").write_text(str(total(instance)))
                return [0]  # It goes on as if it were the worker.
        for _ in range(3):
            os.wait()
        return range(instance.size)

    assert set(tourbench.run("pcb442", [in_thread, in_children], trials=2, jobs=1).trials.length) == {221440}
    assert {child.read_text() for child in Path().glob("child*")} == {"221440.0"}


def test_pytorch_is_seeded_even_if_a_trial_is_first_to_import_it(monkeypatch):
    Path("torch.py").write_text("seed = None\ndef manual_seed(value):\n    global seed\n    seed = value")
    monkeypatch.syspath_prepend(os.getcwd())

    def late(instance, rng):
        raise ValueError(__import__("torch").seed)

    results = tourbench.run("berlin52", [late], trials=2, jobs=1)
    assert [int(cause.split()[1]) for cause in results.table("failed").cause] == list(results.trials.seed)


def test_the_folder_of_a_killed_caller_is_cleared_by_the_next():
    Path("temporary").mkdir()
    start = "import os, tourbench._scratch as it\nwith it.scratch_folder(): "

    def folders_after(action):
        subprocess.run([sys.executable, "-c", start + action], env={**os.environ, "TMPDIR": "temporary"}, check=False)
        return len(os.listdir("temporary"))

    assert [folders_after("os.kill(os.getpid(), 9)"), folders_after("pass")] == [1, 0]
