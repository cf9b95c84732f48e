"""The commands and the code of the README and the tutorial, as they stand. They need pdflatex: `just test-examples`.

A block of code whose first line is a comment such as `# mine.py` is saved under that name, and other Python is run.
In a `console` block, what follows a command is what it must print, and `...` stands for any lines.
"""

import csv
import re
import subprocess
import sys
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).parents[2]

#: These build for minutes, so each is held to the line of `.ci/run` that does the same.
BUILDS = {
    "cargo test --workspace": "\ncargo test --workspace\n",
    "cargo run --release -- reproduce": '"$scratch/packaged/bin/tourbench" reproduce ',
    "cargo install --locked --path .": 'cargo install --locked --quiet --root "$scratch/packaged" \\\n    --path ',
    "pip install .": 'just wheel "$scratch/wheel" dev\n',
}

pytestmark = pytest.mark.examples


def blocks(page: str) -> list[tuple[str, str]]:
    """The language and the text of each block of code."""
    text = (REPOSITORY / page).read_text(encoding="utf-8")
    return re.findall(r"^```(\w*)\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)


def run(line: str) -> str:
    """Returns what a command prints. It must succeed, unless its comment gives another exit code."""
    command, _, comment = (part.strip() for part in line.partition(" # "))
    if command.startswith(("cargo ", "pip ")):
        assert BUILDS[command] in (REPOSITORY / ".ci" / "run").read_text(encoding="utf-8"), command
        return ""
    code = re.search(r"exit code (\d)", comment)
    ended = subprocess.run(line, shell=True, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    assert ended.returncode == (int(code[1]) if code else 0), f"{line}\n{ended.stdout}{ended.stderr}"
    return ended.stdout


def assert_prints(command: str, shown: list[str]) -> None:
    printed = run(command)
    pattern = "".join(r"(?:.*\n)*" if line == "..." else re.escape(line) + "\n" for line in shown)
    assert re.fullmatch(pattern, printed), f"`{command}` prints:\n{printed}"


def follow(steps: list[tuple[str, str]]) -> None:
    for language, text in steps:
        first, *rest = text.splitlines()
        if file := re.fullmatch(r"# (\w+\.\w+)", first):
            Path(file[1]).write_text(text, encoding="utf-8")
        elif language == "python":
            subprocess.run([sys.executable, "-c", text], check=True)
        elif language == "console":
            assert_prints(first.removeprefix("$ "), rest)
        else:
            assert language == "sh", f"nothing would test this:\n{text}"
            for line in text.splitlines():
                run(line)


def test_the_readme_runs_and_gives_the_verdict_that_the_guide_explains() -> None:
    Path("experiments").symlink_to(REPOSITORY / "experiments")
    follow([block for block in blocks("README.md") if block[0] != "text"])
    assert Path("tour.svg").exists() and Path("results/python/report.html").exists()
    follow(blocks("docs/guides/comparing.md")[:1])


def test_the_verdict_in_the_readme_is_the_committed_one() -> None:
    (shown,) = [text for language, text in blocks("README.md") if language == "text"]
    _, *lines, _ = shown.splitlines()
    with (REPOSITORY / "results/paper/tables/verdict.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(lines) == 3
    for line, row in zip(lines, rows, strict=False):
        against, error, difference, low, high, here, in_general = re.findall(r"[^\s(),]+", line)
        assert [against, here, in_general] == [row["against"], row["here"], row["in_general"]]
        stored = [float(row[key]) for key in ["against_error_pct", "difference_pct", "ci_low_pct", "ci_high_pct"]]
        assert [float(figure) for figure in (error, difference, low, high)] == pytest.approx(stored, abs=0.00505)


def test_the_tutorial_ends_in_a_paper() -> None:
    follow(blocks("docs/tutorial.md"))
    assert "berlin52" in Path("paper/results.tex").read_text(encoding="utf-8")
    assert Path("paper/main.pdf").exists()
