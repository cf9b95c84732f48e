"""Finds what was set in the user's own modules after their import, as by `mymod.GREEDY = True`.

A worker imports those modules afresh, and would run with their defaults. So a fresh process tells what the files give,
and whatever differs here travels with the function. A value that differs at every import, such as an unseeded model,
travels only if it is replaced by one of another type.
"""

from __future__ import annotations

import importlib
import os
import pickle
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from functools import cache
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from ._fingerprint import BOOKKEEPING, ValueWalk, own_files
from ._worker import IN_WORKER

IMPORTED = time.time()


class Place(NamedTuple):
    """An attribute of a module, or of a class or a function in it."""

    module: str
    names: tuple[str, ...]

    def __str__(self) -> str:
        return ".".join((self.module, *self.names))

    def assign(self, value: Any) -> None:
        owner = importlib.import_module(self.module)
        for name in self.names[:-1]:
            owner = vars(owner)[name]
        setattr(owner, self.names[-1], value)


def changed(packages: set[str]) -> list[tuple[Place, Any]]:
    """The attributes in these packages that are not as a fresh import gives them."""
    files = {package: own_files(package) for package in packages if package in sys.modules}
    modules = tuple(sorted(name for name in list(sys.modules) if files.get(name.partition(".")[0])))
    stamps = tuple((str(file), file.stat().st_mtime_ns) for package in sorted(files) for file in files[package])
    fresh = afresh(modules, stamps, 1) if modules else {}
    found = []
    for module in fresh:
        for place, value in attributes(sys.modules[module], Place(module, ())):
            given = fresh[module].get(place)
            if digest(value) == given:
                continue
            # Something like a time or an unseeded generator is never the same twice, so only its type can tell.
            is_random = afresh(modules, stamps, 2).get(module, {}).get(place) != given
            if not (is_random and given is not None and given[0] == type(value).__name__):
                found.append((place, value))
    if found and any(stamp > IMPORTED * 1e9 for _, stamp in stamps):
        advice = "If you have edited that file since its import, reload it"
        warnings.warn(
            f"{found[0][0]} is not what its file gives, and the value in memory is used. {advice}", stacklevel=5
        )
    return found


def attributes(owner: Any, place: Place) -> Iterator[tuple[Place, Any]]:
    """Also those of the classes and functions that are defined in `owner`."""
    members = {name: value for name, value in vars(owner).items() if name.isidentifier() and not name.startswith("__")}
    if isinstance(owner, FunctionType):
        members.update(__defaults__=owner.__defaults__, __kwdefaults__=owner.__kwdefaults__)
    for name in sorted(members.keys() - BOOKKEEPING):
        value, inner = members[name], Place(place.module, (*place.names, name))
        if not (isinstance(value, ModuleType) and value.__name__ == str(inner)):
            yield inner, value
        if isinstance(value, (type, FunctionType)) and f"{value.__module__}.{value.__qualname__}" == str(inner):
            yield from attributes(value, inner)


def digest(value: Any) -> tuple[str, str]:
    try:
        return type(value).__name__, ValueWalk().digest(value)
    except Exception:  # noqa: BLE001
        # A lock or an open file has no value to compare.
        return type(value).__name__, ""


@cache
def afresh(modules: tuple[str, ...], stamps: object, attempt: int) -> dict[str, dict[Place, tuple[str, str]]]:
    """The digests in each module that a new process can import. The other arguments only tell calls apart."""
    done = subprocess.run(
        [sys.executable, "-c", "import tourbench._settings as it; it.tell()"],
        input=pickle.dumps((sys.path, modules)),
        env={**os.environ, IN_WORKER: "1"},
        capture_output=True,
        check=False,
    )
    # If an import ends the process, it ends the worker too, which then shows why.
    return pickle.loads(done.stdout) if done.stdout else {}


def tell() -> None:
    """The other end of `afresh`."""
    sys.path[:], modules = pickle.load(sys.stdin.buffer)
    with open(os.dup(1), "wb") as output:
        os.dup2(2, 1)
        imported = []
        for module in modules:
            try:
                imported.append((module, importlib.import_module(module)))
            except (Exception, SystemExit):  # noqa: BLE001, S112
                continue
        found = {name: {at: digest(it) for at, it in attributes(module, Place(name, ()))} for name, module in imported}
        pickle.dump(found, output)
