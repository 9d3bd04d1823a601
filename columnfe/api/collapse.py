"""Following a column through its peak."""

from os import PathLike
from typing import Any

from columnfe.analysis.collapse.run import Interrupted, NoPeak, collapse_case
from columnfe.api.column_result import Result
from columnfe.errors import InputError
from columnfe.models.base import choose
from columnfe.models.case import Case
from columnfe.models.case_file import load_case
from columnfe.solvers.communicator import Communicator
from columnfe.solvers.linear.protocol import SOLVERS


def collapse(case: Case | str | PathLike[str], *, solver: str = "auto", comm: Any = None) -> Result:
    """Find what a column carries and how it fails, by following its imperfect solid model through the peak.

    The answer is in the result's `collapse`, beside the linear results and the other methods. A path that
    stops before its peak raises an `AnalysisError`. That error, and the `KeyboardInterrupt` of a Ctrl-C, have
    the path so far in their `result`. With an mpi4py communicator as `comm`, all ranks make the same call.
    """
    if isinstance(case, str | PathLike):
        case = load_case(case)
    if not isinstance(case, Case):
        raise InputError(f"must be a Case or the path of a case file, not {type(case).__name__}", "case")
    try:
        return Result(
            **vars(collapse_case(case, choose(solver, SOLVERS, "solver", "solver"), Communicator(comm)))
        )
    except (NoPeak, Interrupted) as stop:
        stop.result = stop.result and Result(**vars(stop.result))
        raise
