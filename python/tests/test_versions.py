"""The versions of Python and of the packages that a function imports."""

import hashlib
import importlib.metadata
import json
import platform
from pathlib import Path

import tourbench

SOURCE = """
import pluggy, iniconfig

def mine(instance, rng):
    if instance.size > 52:
        import dateutil
    return range(instance.size)
"""


def run(trials=1):
    Path("mine.py").write_text(SOURCE)
    # A file of the user's own, which hides an installed package.
    Path("iniconfig.py").touch()
    methods = [{"python": "mine.py:mine"}, "nn"]
    return tourbench.run(["berlin52", "kroA100"], methods, trials=trials, jobs=1)


def test_each_trial_is_stored_with_what_had_been_imported_by_its_end():
    (journal,) = run().folder.glob("journal/*.jsonl")
    records = [json.loads(line[9:]) for line in journal.read_text().splitlines()[1:]]
    stored = {(it["method"], it["instance"]): it["result"]["solved"].get("versions") for it in records}
    at_first = {name: importlib.metadata.version(name) for name in ("numpy", "pluggy")}
    own = {"./iniconfig.py": hashlib.sha256(b"").hexdigest()}
    assert stored["mine", "berlin52"] == {"python": platform.python_version(), **at_first, **own}
    assert stored["mine", "kroA100"]["python-dateutil"] == importlib.metadata.version("python-dateutil")
    assert stored["nn", "berlin52"] is None


def test_the_page_lists_every_version_and_an_upgrade_runs_nothing_again(capsys):
    # A package beside the function's file, as `pip install --target` leaves it.
    Path("pluggy.py").touch()
    about = Path("pluggy-0.dist-info/METADATA")
    about.parent.mkdir()
    for trials, version in enumerate(["0.1", "0.2"], start=1):
        about.write_text(f"Name: pluggy\nVersion: {version}\n")
        page = run(trials).report.read_text()
    assert "4 trials to run, 4 already stored" in capsys.readouterr().err
    assert f"With python {platform.python_version()}, numpy " in page and "pluggy 0.1 and 0.2" in page
