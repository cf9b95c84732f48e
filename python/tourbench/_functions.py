"""Carries a function to the workers, from a script or a notebook cell, with all that it refers to."""

from __future__ import annotations

import functools
import hashlib
import keyword
import linecache
import marshal
import os
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from types import CodeType
from typing import Any

import cloudpickle

from ._fingerprint import SteadyWalk, Walk, is_importable
from ._program import Error
from ._settings import changed

# The harness runs trials again when their method's file changes, so this text holds the fingerprint and nothing else
# that varies. Changing it would set aside every stored trial of a function.
STUB = "# {fingerprint}\nimport tourbench._functions\n{name} = tourbench._functions.unpack(__file__)\n"


class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # cloudpickle would send only the name of a function with `functools.cache`.
        if isinstance(value, functools._lru_cache_wrapper) and not is_importable(value):
            return cache_again, (value.__wrapped__, value.cache_parameters())
        # Some of its versions drop the name of the code's file, which a traceback needs.
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def cache_again(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return functools.lru_cache(**parameters)(function)


def pack(function: Callable[..., Any], folder: Path, stored: set[str]) -> str:
    """Writes a file that defines `function` into a new folder, and returns its `FILE:FUNCTION`.

    `stored` has the SHA-256 of each such file that the results folder has trials of.
    """
    name = getattr(function, "__name__", "")
    if not name.isidentifier() or keyword.iskeyword(name):
        name = "function"
    folder.mkdir()
    walk = SteadyWalk()
    fingerprint = walk.digest(function)
    settings = changed(walk.modules)
    for place, value in settings:
        try:
            fingerprint = walk.digest((str(place), value))
        except (pickle.PicklingError, TypeError) as error:
            remedy = "set it in its file, or inside the function"
            raise Error(f"{place} was set after its import, and cannot be sent ({error}): {remedy}") from error
    # A notebook's cells are in no file, so a traceback finds their lines only here.
    cells = {file: entry for file, entry in linecache.cache.items() if len(entry) == 4 and entry[1] is None}
    with open(folder / "packed.pickle", "wb") as file:
        pickle.dump((sys.path, os.getcwd(), cells), file)
        try:
            Pickler(file).dump((function, settings))
        except (pickle.PicklingError, TypeError) as error:
            raise Error(f"`{name}` cannot be sent to a worker ({error}): make that object inside it") from error
    stub = STUB.format(fingerprint=fingerprint, name=name)
    if stored and not settings and sha256(stub) not in stored:
        older = STUB.format(fingerprint=Walk().digest(function), name=name)
        stub = older if sha256(older) in stored else stub
    (folder / "packed.py").write_text(stub, encoding="utf-8")
    return f"packed.py:{name}"


def sha256(text: str) -> str:
    """Of the file that has this text."""
    return hashlib.sha256(text.replace("\n", os.linesep).encode()).hexdigest()


def unpack(stub: str) -> Any:
    with open(Path(stub).with_suffix(".pickle"), "rb") as file:
        sys.path[:], directory, cells = pickle.load(file)
        os.chdir(directory)
        linecache.cache.update(cells)
        function, settings = pickle.load(file)
    for place, value in settings:
        place.assign(value)
    return function
