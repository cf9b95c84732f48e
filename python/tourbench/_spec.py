"""Writes Python's values as a spec and the files that it names. The program checks them."""

from __future__ import annotations

import glob
import json
import os
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._functions import pack
from ._program import Error
from ._tables import save

#: A name, a path, a glob, an array, a DataFrame, or the keys of an instance in a spec.
InstanceLike: TypeAlias = str | os.PathLike[str] | ArrayLike | Mapping[str, Any]
#: The name of an algorithm, a function, or the keys of a method in a spec.
MethodLike: TypeAlias = str | Callable[..., Any] | Mapping[str, Any]


class Files:
    """A scratch folder for the arrays and functions of one call."""

    def __init__(self, folder: Path, results: Path | None = None) -> None:
        self.folder = folder
        self.results = results
        self.counts: dict[str, int] = {}

    @cached_property
    def stored_functions(self) -> set[str]:
        """The hashes of the functions that the results folder has trials of."""
        if self.results is None:
            return set()
        try:
            methods = json.loads((self.results / "experiment.json").read_bytes())["methods"]
            return {method["files"].get("packed.py", "") for method in methods}
        except (OSError, ValueError, KeyError, TypeError):
            return set()

    def spec(self, keys: Mapping[str, Any]) -> str:
        """Writes the spec, and returns its path."""
        path = self.folder / "spec.toml"
        path.write_text(toml_document(keys), encoding="utf-8")
        return str(path)

    def new(self, kind: str) -> Path:
        self.counts[kind] = self.counts.get(kind, 0) + 1
        return self.folder / f"{kind}{self.counts[kind]}"

    def reference(self, data: Any, kind: str = "array") -> str:
        """What the program is to call `data`. Paths become absolute, because the spec is not where the user is."""
        if isinstance(data, str) and not is_file(data):
            return os.path.join(glob.escape(os.getcwd()), data) if glob.has_magic(data) and glob.glob(data) else data
        if isinstance(data, (str, os.PathLike)):
            return os.path.abspath(data)
        return str(save(data, self.new(kind)))

    def instance(self, instance: InstanceLike) -> dict[str, Any]:
        keys: dict[str, Any] = dict(instance) if isinstance(instance, Mapping) else {"path": instance}
        if "path" in keys:
            keys["path"] = self.reference(keys["path"])
        for key in keys.keys() & {"optimum", "best_known"}:
            if isinstance(keys[key], (str, os.PathLike)):
                keys[key] = keys[key] if str(keys[key]).replace(".", "").isdigit() else os.path.abspath(keys[key])
            elif np.ndim(keys[key]) > 0:
                keys[key] = self.reference(np.asarray(keys[key]), "lengths")
        return keys

    def published(self, table: Any) -> Any:
        """A file that is not here may be the one that comes with the program."""
        if isinstance(table, Mapping) and is_file(str(table.get("file", ""))):
            return {**table, "file": os.path.abspath(table["file"])}
        return table

    def method(self, label: str | None, method: MethodLike) -> dict[str, Any]:
        if isinstance(method, Mapping):
            keys = {"label": label, **method}
        else:
            keys = {"label": label, "python" if callable(method) else "algorithm": method}
        if not isinstance(keys.get("tours", ""), (str, os.PathLike)):
            # The file's name is part of what the trials are stored under, so it must be the same in every call.
            keys["directory"] = self.folder
            keys["tours"] = Path(self.reference(keys["tours"], "tours")).name
        elif callable(keys.get("python")):
            keys["directory"] = self.new("function")
            keys["python"] = pack(keys["python"], keys["directory"], self.stored_functions)
        elif keys.keys() & {"command", "worker", "python", "tours"}:
            keys["directory"] = os.path.abspath(keys.get("directory", "."))
        return keys


def is_file(path: str) -> bool:
    """A workbook's sheet is one too, as in `plans.xlsx#North`."""
    return os.path.isfile(path) or any(os.path.isfile(path[:at]) for at, sign in enumerate(path) if sign == "#")


def listed(instances: InstanceLike | Iterable[InstanceLike]) -> list[Any]:
    """One instance or set may stand for a list of one."""
    is_single = isinstance(instances, (str, os.PathLike, Mapping)) or hasattr(instances, "shape")
    return list(instances) if isinstance(instances, Iterable) and not is_single else [instances]


def toml_document(table: Mapping[str, Any]) -> str:
    return "".join(f"{toml_value(key)} = {toml_value(value)}\n" for key, value in table.items() if value is not None)


def toml_value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + toml_document(value).strip().replace("\n", ", ") + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    if isinstance(value, (np.ndarray, np.generic)):
        return toml_value(value.tolist())
    if isinstance(value, os.PathLike):
        return toml_value(os.fspath(value))
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, (str, int)):
        return json.dumps(value, ensure_ascii=False)
    raise Error(f"a spec holds text, numbers, lists and dicts, but not {value!r:.60}")
