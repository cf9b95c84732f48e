"""What the package hears of the program."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import tourbench
from tourbench._program import installed_program

needs_a_shell = pytest.mark.skipif(sys.platform == "win32", reason="the program is a shell script")


def use_program(script: str, monkeypatch: pytest.MonkeyPatch) -> None:
    Path("program").write_text(f"#!/bin/sh\n{script}")
    Path("program").chmod(0o755)
    monkeypatch.setenv("TOURBENCH_PROGRAM", "./program")


@needs_a_shell
def test_what_the_program_prints_is_shown_but_never_believed(
    monkeypatch: pytest.MonkeyPatch, capsys: pytest.CaptureFixture[str]
) -> None:
    noise = 'error: none\nwarning: none\nprogress: 1 0 trials\n{"event":"error","text":"none"}\nno line end'
    use_program(f"printf '{noise}'; exec '{installed_program()}' \"$@\"", monkeypatch)
    assert tourbench.solve("berlin52", "nn").optimum == 7542
    tourbench.run("berlin52", "nn", trials=1, quiet=True)
    assert capsys.readouterr().err == ""
    tourbench.run("berlin52", "nn", trials=2)
    shown = capsys.readouterr().err
    assert all(text in shown for text in [*noise.splitlines(), "1 trial to run", "The full report is"])


@needs_a_shell
def test_a_program_without_events_is_named(monkeypatch: pytest.MonkeyPatch) -> None:
    use_program("exit 2", monkeypatch)
    with pytest.raises(tourbench.Error, match="older than this package"):
        tourbench.solve("berlin52")


def test_a_wrong_flag_raises_and_a_doubt_warns() -> None:
    with pytest.raises(tourbench.Error, match="^unexpected argument '--colour'"):
        tourbench.solve("berlin52", colour="red")
    Path("points.csv").write_text("id,x,y\n1,0,0\n2,0,9\n#4,5,5\n3,9,9\n")
    with pytest.warns(UserWarning, match="^[^:]*points.csv, line 4: this was skipped"):
        tourbench.solve("points.csv")


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
@pytest.mark.parametrize(("no_color", "is_coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_it_declines(no_color: str, is_coloured: bool) -> None:
    screen, terminal = os.openpty()
    variables = {**os.environ, "TERM": "xterm", "NO_COLOR": no_color}
    subprocess.run([installed_program(), "methods", "nn"], stdout=terminal, env=variables, check=True)
    shown = os.read(screen, 4096)
    os.close(screen)
    os.close(terminal)
    assert b"nearest-neighbour" in shown
    assert (b"\x1b[" in shown) == is_coloured
