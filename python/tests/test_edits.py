"""Which edits make a function's trials run again."""

import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

import tourbench
from tourbench._fingerprint import SteadyWalk, Walk

SCRIPT = """
import dataclasses, functools, typing
import numpy as np
import tourbench
import neighbour

WEIGHTS = np.arange(3)
WORDS = {"alpha", "beta", "gamma", "delta"}
UNUSED = 1

@dataclasses.dataclass
class Settings:
    shift: int = 1

    @property
    def doubled(self):
        return 2 * self.shift

T = typing.TypeVar("T")

class Box(typing.Generic[T]):
    def __init__(self, value: T):
        self.value = value

BOXES = {Box(value) for value in range(9)}

@functools.cache
def triangle(n):
    return n and n + triangle(n - 1)

def make(extra):
    def mine(instance: tourbench.Instance, rng, default=1):
        import late
        class Inner:
            count: int = 7
        rng.random(len(BOXES))
        shift = Settings().doubled + triangle(3) + WEIGHTS.sum() + len(WORDS) + neighbour.value() + late.VALUE
        return np.roll(np.arange(instance.size), shift + extra + default)
    return mine

results = tourbench.run("berlin52", {"mine": make(1)}, trials=1)
assert list(results.trials.status) == ["ok"]
"""


def test_an_edit_to_anything_that_a_function_uses_runs_it_again_and_no_other_edit_does() -> None:
    Path("script.py").write_text(SCRIPT)
    Path("neighbour.py").write_text("import far\ndef value(): return far.VALUE")
    Path("far.py").write_text("VALUE = 1")
    Path("late.py").write_text("VALUE = 1")

    def runs_after(file: str, old: str, new: str) -> bool:
        text = Path(file).read_text()
        assert old in text
        Path(file).write_text(text.replace(old, new))
        done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return ": 1 trial to run" in done.stderr

    assert runs_after("script.py", "", "")
    assert not runs_after("script.py", "UNUSED = 1", "# A remark\n\nUNUSED = 2")
    assert not runs_after("script.py", "        import late", "        import late  # A remark\n")
    for file, old, new in [
        ("script.py", "shift + extra", "shift - extra"),
        ("script.py", "make(1)", "make(2)"),
        ("script.py", "default=1", "default=2"),
        ("script.py", "arange(3)", "arange(1, 4)"),
        ("script.py", "2 * self", "3 * self"),
        ("script.py", "n + triangle", "n * triangle"),
        ("script.py", "range(9)", "range(1, 10)"),
        ("script.py", "int = 7", "int = 8"),
        ("far.py", "1", "22"),
        ("late.py", "1", "22"),
    ]:
        assert runs_after(file, old, new), new


def test_trials_that_were_stored_under_the_older_hash_stay_valid(monkeypatch, capsys):
    pairs = {(number, -number) for number in range(20)}

    def mine(instance, rng):
        return range(instance.size) if pairs else None

    assert SteadyWalk().digest(mine) != Walk().digest(mine)
    with monkeypatch.context() as older:
        older.setattr("tourbench._functions.SteadyWalk", Walk)
        tourbench.run("berlin52", [mine], trials=1)
    tourbench.run("berlin52", [mine], trials=1)
    assert ": 0 trials to run" in capsys.readouterr().err


MODULE = """
import threading, time
GREEDY, OPTIONS, LOCK, STARTED = False, {"shift": 0}, threading.Lock(), time.time()

class Search:
    depth = 0

def solve(instance, rng, options=OPTIONS):
    return sorted(range(instance.size), key=lambda city: city % (1 + GREEDY + Search.depth + options["shift"]))
"""


def test_what_is_set_in_a_module_travels_with_its_function(monkeypatch, capsys):
    Path("settable.py").write_text(MODULE)
    os.utime("settable.py", (0, 0))
    monkeypatch.syspath_prepend(os.getcwd())
    import settable

    def length():
        return tourbench.run("berlin52", [settable.solve], trials=1).trials.length[0]

    lengths = [length()]
    settable.GREEDY = True
    lengths.append(length())
    settable.Search.depth = 1
    lengths.append(length())
    settable.OPTIONS["shift"] = 1
    lengths.append(length())
    assert len(set(lengths)) == 4

    settable.GREEDY, settable.Search.depth, settable.OPTIONS["shift"] = False, 0, 0
    capsys.readouterr()
    assert length() == lengths[0] and ": 0 trials to run" in capsys.readouterr().err
    settable.GREEDY = threading.Lock()
    with pytest.raises(tourbench.Error, match="settable.GREEDY was set after its import"):
        length()


@pytest.mark.parametrize("as_file", [True, False])
def test_an_edit_to_whatever_the_worker_imported_runs_it_again(as_file, monkeypatch, capsys):
    monkeypatch.syspath_prepend(os.getcwd())
    Path("mine.py").write_text("def solve(instance, rng):\n    return __import__('hel' + 'per').tour(instance.size)")

    def sent(instance, rng):
        return __import__("hel" + "per").tour(instance.size)

    def length_and_runs(tour):
        Path("helper.py").write_text(f"def tour(size): return {tour}")
        method = {"python": "mine.py:solve"} if as_file else sent
        length = tourbench.run("berlin52", {"mine": method}, trials=1).trials.length[0]
        return length, ": 1 trial to run" in capsys.readouterr().err

    first, second = "range(size)", "[1, 0, *range(2, size)]"
    assert [length_and_runs(tour) for tour in (first, first, second, second, first)] == [
        (22205, True),
        (22205, False),
        (22333, True),
        (22333, False),
        (22205, False),
    ]
