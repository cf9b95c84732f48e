"""A hash that changes when a function, or anything that it refers to, is edited.

A pickle will not do: it also changes with line numbers, a notebook's kernel and the order of a set.
"""

from __future__ import annotations

import ast
import contextlib
import dis
import hashlib
import importlib.util
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, ParamSpec, TypeVar

import cloudpickle

#: What Python itself keeps in a class.
BOOKKEEPING = {"__dict__", "__firstlineno__", "__slotnames__", "__weakref__", "_abc_impl"}
#: The flag of every class but those that are compiled into Python.
MADE_AT_RUN_TIME = 1 << 9


def is_importable(value: Any) -> bool:
    """Whether a worker finds `value` by its name, and so reads it from its file."""
    module = getattr(value, "__module__", None)
    found: Any = sys.modules.get(module) if module and module != "__main__" else None
    for name in value.__qualname__.split("."):
        found = getattr(found, name, None)
    return found is value


class Walk:
    def __init__(self) -> None:
        self.hash = hashlib.sha256()
        # Each object is kept with its number, so that no other can take its id.
        self.seen: dict[int, tuple[int, object]] = {}
        self.modules: set[str] = set()

    def digest(self, value: object) -> str:
        self.add(value)
        return self.hash.hexdigest()

    def add(self, value: Any) -> None:
        if type(value) is bytes:
            self.hash.update(b"%d bytes " % len(value))
            self.hash.update(value)
        elif value is None or type(value) in (bool, int, float, complex, str):
            self.hash.update(f"{value!a} ".encode())
        elif id(value) in self.seen:
            self.hash.update(b"again %d " % self.seen[id(value)][0])
        else:
            if type(value) not in (tuple, frozenset):
                self.seen[id(value)] = (len(self.seen), value)
            self.hash.update(f"{type(value).__name__}(".encode())
            for part in self.parts(value):
                self.add(part)
            self.hash.update(b")")

    def parts(self, value: Any) -> Iterable[object]:
        if type(value) in (tuple, list):
            return list(value)
        if type(value) is dict:
            return list(value.items())
        if type(value) in (set, frozenset):
            return sorted(value, key=repr)
        if isinstance(value, ModuleType):
            return [value.__name__, *self.sources(value.__name__)]
        if isinstance(value, (type, FunctionType)) and is_importable(value):
            return [value.__module__, value.__qualname__, *self.sources(value.__module__)]
        if isinstance(value, type) and not value.__flags__ & MADE_AT_RUN_TIME:
            return [value.__name__]
        if isinstance(value, type):
            members = [member for member in vars(value).items() if member[0] not in BOOKKEEPING]
            return [value.__name__, value.__bases__, *members]
        if isinstance(value, FunctionType):
            return function_parts(value)
        if isinstance(value, CodeType):
            return [*code_parts(value), *self.imported_by(value)]
        return self.object_parts(value)

    def imported_by(self, code: CodeType) -> list[bytes]:
        return [source for name in operands(code, "IMPORT_NAME") for source in self.sources(name)]

    def object_parts(self, value: Any) -> Iterable[object]:
        """What a pickle would hold, but Numba's has a random id and PyTorch's an address in memory."""
        if type(value).__module__.startswith("numba.") and hasattr(value, "py_func"):
            return [value.py_func, getattr(value, "targetoptions", None)]
        if "torch" in sys.modules and isinstance(value, sys.modules["torch"].Tensor):
            return [str(value.dtype), str(value.device), repr(value.detach().cpu().tolist())]
        reduce = cloudpickle.Pickler.dispatch_table.get(type(value))
        reduced = reduce(value) if reduce else value.__reduce_ex__(4)
        if isinstance(reduced, str):
            return [
                reduced,
                getattr(value, "__wrapped__", None),
                *self.sources(getattr(value, "__module__", None) or ""),
            ]
        return [list(part) if isinstance(part, Iterator) else part for part in reduced]

    def sources(self, module: str) -> Iterator[bytes]:
        """The files of one of the user's own modules or packages, and of those that they import."""
        name = module.partition(".")[0]
        if name in self.modules:
            return
        self.modules.add(name)
        for path in own_files(name):
            source = path.read_bytes()
            yield source
            if path.suffix == ".py":
                for imported in imports(source):
                    yield from self.sources(imported)


class SteadyWalk(Walk):
    """Also leaves out what differs between two runs of an unchanged script: addresses, random ids and line numbers.

    Trials that were stored under the plain walk's hash stay valid, so that one must never change.
    """

    def parts(self, value: Any) -> Iterable[object]:
        if type(value) in (set, frozenset):
            return sorted(value, key=lambda member: repr(member) if is_plain(member) else Outline().digest(member))
        if type(value) is dict:
            # From Python 3.14 on, a class's annotations refer to its namespace.
            return [item for item in value.items() if not (type(item[0]) is str and item[0] in BOOKKEEPING)]
        if isinstance(value, (TypeVar, ParamSpec)):
            return [value.__name__]
        if isinstance(value, CodeType) and "__firstlineno__" in value.co_names:
            return [*class_body_parts(value), *self.imported_by(value)]
        return super().parts(value)


class ValueWalk(SteadyWalk):
    """Takes what can be imported by its name alone."""

    def sources(self, module: str) -> Iterator[bytes]:
        return iter(())


class Outline(ValueWalk):
    """Orders the members of a set. It stays out of further sets, through which a graph's nodes lead back to it."""

    def parts(self, value: Any) -> Iterable[object]:
        if type(value) in (set, frozenset) and not all(map(is_plain, value)):
            return [len(value)]
        return super().parts(value)


def is_plain(value: object) -> bool:
    return value is None or type(value) in (bool, int, float, complex, str, bytes)


def class_body_parts(code: CodeType) -> list[object]:
    """From Python 3.13 on, a class's body begins by storing the number of its line."""
    steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
    stored = next(place for place, step in enumerate(steps) if step.argval == "__firstlineno__")
    del steps[stored - 1]
    return [(step.opname, step.arg if step.opcode in dis.hasjrel else step.argval) for step in steps]


def function_parts(function: FunctionType) -> list[object]:
    names = operands(function.__code__, "LOAD_GLOBAL", "LOAD_NAME")
    parts: list[object] = [function.__code__, function.__defaults__, function.__kwdefaults__, vars(function)]
    parts += [(name, function.__globals__[name]) for name in names if name in function.__globals__]
    for cell in function.__closure__ or ():
        with contextlib.suppress(ValueError):  # It is empty.
            parts.append(cell.cell_contents)
    return parts


def code_parts(code: CodeType) -> list[object]:
    signature = (code.co_argcount, code.co_kwonlyargcount, code.co_varnames, code.co_freevars)
    return [code.co_code, code.co_consts, code.co_names, signature, getattr(code, "co_exceptiontable", None)]


def operands(code: CodeType, *operations: str) -> list[str]:
    """The names that these instructions use, in `code` or in the code inside it."""
    names = {step.argval for step in dis.get_instructions(code) if step.opname in operations}
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names.update(operands(constant, *operations))
    return sorted(names)


def own_files(name: str) -> list[Path]:
    """Empty for the standard library and for what is installed."""
    try:
        spec = None if name in ("", "__main__", "tourbench") else importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return []
    if spec is None:
        return []
    places = [Path(place) for place in spec.submodule_search_locations or [spec.origin or ""]]
    files = []
    for place in places:
        is_installed = {"site-packages", "dist-packages"} & set(place.parts) or place.is_relative_to(
            Path(os.__file__).parent
        )
        if not is_installed and place.is_absolute():
            files += sorted(place.rglob("*.py")) if place.is_dir() else [place]
    return [file for file in files if file.is_file()]


def imports(source: bytes) -> Iterator[str]:
    with contextlib.suppress(SyntaxError):
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module
