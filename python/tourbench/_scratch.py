"""Temporary folders that do not outlast a killed caller for good."""

from __future__ import annotations

import contextlib
import shutil
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PREFIX = "tourbench-python-"


@contextlib.contextmanager
def scratch_folder() -> Iterator[Path]:
    """It is locked while it is in use. The system drops the lock when the process ends, however that is."""
    clear_abandoned()
    with tempfile.TemporaryDirectory(prefix=PREFIX) as name, open(Path(name) / "unlocked", "wb") as lock:
        if try_lock(lock.fileno()):
            Path(lock.name).rename(Path(name) / "lock")
        yield Path(name)


@cache
def clear_abandoned() -> None:
    for lock in Path(tempfile.gettempdir()).glob(f"{PREFIX}*/lock"):
        with contextlib.suppress(OSError), open(lock, "r+b") as file:
            if try_lock(file.fileno()):
                shutil.rmtree(lock.parent)


def try_lock(descriptor: int) -> bool:
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True
