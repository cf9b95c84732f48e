"""A parameter reaches a function or a worker under the name that it knows."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

import tourbench

PARAMS = {"T0": 5, "max-depth": 2}


def tour_if(*received: int) -> range:
    assert received == (5, 2)
    return range(52)


def spelt(instance: Any, rng: Any, T0: int, max_depth: int) -> range:
    return tour_if(T0, max_depth)


def plain(instance: Any, rng: Any, t0: int, max_depth: int) -> range:
    return tour_if(t0, max_depth)


def wrapped(function: Callable[..., range]) -> Callable[..., range]:
    return lambda *arguments, **keys: function(*arguments, **keys)


def test_a_function_gets_the_name_that_it_takes_looks_up_or_hands_on() -> None:
    functions: dict[str, Callable[..., range]] = {
        "takes the spelling": spelt,
        "takes the plain name": plain,
        "looks up the spelling": lambda *_, **keys: tour_if(keys["T0"], keys["max-depth"]),
        "looks up the plain name": lambda *_, **keys: tour_if(keys["t0"], keys["max_depth"]),
        "looks up by a variable": lambda *_, **keys: tour_if(*(keys[name] for name in PARAMS)),
        "hands on the spelling": lambda *arguments, **keys: spelt(*arguments, **keys),
        "hands on the plain name": wrapped(wrapped(plain)),
    }
    methods = {label: {"python": function, "params": PARAMS} for label, function in functions.items()}
    assert list(tourbench.run("berlin52", methods, trials=1).trials.status) == ["ok"] * len(functions)


WORKER = """
import json, sys
tag = json.loads(input())["tag"]
print(tag, "ready 1", flush=True)
for line in sys.stdin:
    params = json.loads(line)["params"]
    assert CALL == 5
    print(tag, "tour", *range(52), flush=True)
    input()
    print(tag, "done", flush=True)
"""


@pytest.mark.parametrize(
    "call", ['params["T0"]', 'params["t0"]', "(lambda T0: T0)(**params)", "(lambda t0: t0)(**params)"]
)
def test_a_worker_gets_the_name_that_it_uses(call: str) -> None:
    Path("worker.py").write_text("# T0 is the first temperature." + WORKER.replace("CALL", call))
    method = {"worker": [sys.executable, "worker.py"], "params": {"T0": 5}}
    assert list(tourbench.run("berlin52", {"mine": method}, trials=1).trials.status) == ["ok"]
