"""Finds and calls the `tourbench` program."""

from __future__ import annotations

import importlib.metadata
import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path

from ._worker import IN_WORKER

INTERRUPTED = 130


class Error(Exception):
    """Bad input or a failed write. A trial that fails is a result, and raises nothing."""


@cache
def installed_program() -> str:
    for file in importlib.metadata.files("tourbench") or []:
        if file.name in ("tourbench", "tourbench.exe"):
            return str(file.locate())
    raise Error("the tourbench program is missing: install the package again, or set TOURBENCH_PROGRAM")


def flags(options: Mapping[str, object]) -> list[str]:
    """`time_limit=2` becomes `--time-limit=2`. What is `None` or `False` is left out."""
    words = []
    for key, value in options.items():
        if value is not None and value is not False:
            words.append(f"--{key.replace('_', '-')}" + ("" if value is True else f"={value}"))
    return words


def call(arguments: Iterable[str], scratch: Path | None, on_line: Callable[[str], None]) -> int:
    """Hands on each line that the program prints, and returns its exit code: 0, or 1 if a trial failed.

    Messages are cleared of `scratch`, the folder of files that the caller has never seen.
    """
    arguments = list(arguments)
    if IN_WORKER in os.environ and arguments[0] == "run":
        raise Error('a method\'s file starts an experiment: put that under `if __name__ == "__main__":`')
    error = ""
    with subprocess.Popen(
        [os.environ.get("TOURBENCH_PROGRAM") or installed_program(), *arguments],
        env={**os.environ, "TOURBENCH_PYTHON": sys.executable},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as program:
        assert program.stdin is not None and program.stdout is not None
        try:
            for line in program.stdout:
                if scratch is not None:
                    line = re.sub(re.escape(f"{scratch}{os.sep}") + r"(spec\.toml, line \d+: )?", "", line)
                if error or line.startswith("error: "):
                    error += line
                else:
                    on_line(line)
        except BaseException:
            stop(program, gently="--attached" in arguments)
            raise
    if program.returncode == INTERRUPTED:
        raise KeyboardInterrupt
    if program.returncode not in (0, 1):
        raise Error(error.removeprefix("error: ").strip() or f"tourbench ended with code {program.returncode}")
    return program.returncode


def stop(program: subprocess.Popen[str], *, gently: bool) -> None:
    """Ending its input lets a run store its finished trials and free its folder."""
    if not gently:
        program.kill()
    program.communicate()
