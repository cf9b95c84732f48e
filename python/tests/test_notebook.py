"""The example notebook, in a real kernel."""

from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

FAILING = (
    "def broken(instance, rng):\n    return 1 / 0\n\n_ = tourbench.run('berlin52', [broken], trials=1, out='broken')"
)


def execute(*more_cells: str) -> str:
    """All that the notebook shows."""
    notebooks: Any = nbformat
    notebook = notebooks.read(Path(__file__).parent.parent / "example.ipynb", as_version=4)
    notebook.cells += map(notebooks.v4.new_code_cell, more_cells)
    NotebookClient(notebook).execute()
    return str([cell.get("outputs") for cell in notebook.cells])


def test_the_notebook_shows_progress_the_report_and_tracebacks_and_a_new_kernel_runs_nothing() -> None:
    shown = execute(FAILING)
    assert "30/30 trials" in shown and "<iframe" in shown and "return 1 / 0" in shown
    assert shown.count("failed: ") == 1
    assert ": 0 trials to run" in execute()
