"""Finds and calls the `tourbench` program."""

from __future__ import annotations

import importlib.metadata
import json
import os
import re
import subprocess
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import BinaryIO

from ._scratch import scratch_folder
from ._worker import IN_WORKER

BAD_INPUT = 2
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


@dataclass(frozen=True)
class Event:
    """Something that the program tells. docs/reference/format.md lists the kinds. `printed` is a Rust method's output."""

    kind: str
    text: str = ""
    done: int = 0
    total: int = 0
    unit: str = ""
    method: str = ""
    log: str | None = None

    def __str__(self) -> str:
        return {"warning": "warning: ", "failure": "failed: "}.get(self.kind, "") + self.text


def call(arguments: Iterable[str], scratch: Path | None, on_event: Callable[[Event], None]) -> int:
    """Hands on each event of the program, and returns its exit code: 0, or 1 if a trial failed.

    Messages are cleared of `scratch`, the folder of files that the caller has never seen.
    """
    arguments = list(arguments)
    if IN_WORKER in os.environ and arguments[0] in ("run", "evaluate"):
        raise Error('a method\'s file starts an experiment: put that under `if __name__ == "__main__":`')
    path = os.environ.get("TOURBENCH_PROGRAM") or installed_program()
    error = ""
    with (
        scratch_folder() as folder,
        open(folder / "events", "w+b") as events,
        subprocess.Popen(
            [path, f"--events={events.name}", *arguments],
            env={**os.environ, "TOURBENCH_PYTHON": sys.executable},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            errors="replace",
        ) as program,
        ThreadPoolExecutor(1) as thread,
    ):
        try:
            for line in follow(events, until=thread.submit(pass_on_printing, program, on_event)):
                event = parse(line, scratch)
                if event.kind == "error":
                    error = event.text
                else:
                    on_event(event)
        except BaseException:
            stop(program, gently="--attached" in arguments)
            raise
    if program.returncode == INTERRUPTED:
        raise KeyboardInterrupt
    if program.returncode == BAD_INPUT and not error:
        raise Error(f"{path} told of no error, so it may be older than this package: build it with the same version")
    if program.returncode not in (0, 1):
        raise Error(error or f"tourbench ended with code {program.returncode}")
    return program.returncode


def pass_on_printing(program: subprocess.Popen[str], on_event: Callable[[Event], None]) -> None:
    """Returns when the program has ended."""
    assert program.stdout is not None
    with program.stdout:
        for line in program.stdout:
            on_event(Event("printed", line.removesuffix("\n")))


def follow(file: BinaryIO, until: Future[None]) -> Iterator[bytes]:
    """The whole lines of a file that is still being written."""
    rest, has_ended = b"", False
    while not has_ended:
        has_ended = bool(wait([until], timeout=0.05).done)
        *lines, rest = (rest + file.read()).split(b"\n")
        yield from lines
    until.result()


def parse(line: bytes, scratch: Path | None) -> Event:
    """A later program may add keys, which are left out."""
    keys = json.loads(line)
    if scratch is not None and "text" in keys:
        keys["text"] = re.sub(re.escape(f"{scratch}{os.sep}") + r"(spec\.toml, line \d+: )?", "", keys["text"])
    return Event(keys["event"], **{key: keys[key] for key in keys.keys() & Event.__annotations__.keys()})


def stop(program: subprocess.Popen[str], *, gently: bool) -> None:
    """Ending its input lets a run store its finished trials and free its folder."""
    assert program.stdin is not None
    program.stdin.close()
    if not gently:
        program.kill()
    program.wait()
