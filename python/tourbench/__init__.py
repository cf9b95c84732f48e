"""A reproducible benchmark harness for travelling-salesman heuristics.

The package writes a spec, calls the `tourbench` program that is installed with it, and reads the results folder.
"""

from ._diff import Diff, diff
from ._evaluate import evaluate
from ._experiment import run
from ._program import Error
from ._results import Results, load
from ._solve import Bounds, Solution, bound, solve
from ._worker import Instance

__all__ = [
    "Bounds",
    "Diff",
    "Error",
    "Instance",
    "Results",
    "Solution",
    "bound",
    "diff",
    "evaluate",
    "load",
    "run",
    "solve",
]
