"""The analysis of one run of a study."""

from collections.abc import Callable

from columnfe.analysis.columns.model import build_body
from columnfe.analysis.columns.run import analyse_case
from columnfe.fem.body import Body
from columnfe.meshing.plan import MeshPlan
from columnfe.models.base import choose
from columnfe.models.case import Case
from columnfe.models.sections import Section
from columnfe.results.column import ColumnRecord
from columnfe.solvers.communicator import Communicator
from columnfe.solvers.linear.protocol import SOLVERS


def solved(
    case: Case,
    solver: str,
    body_of: Callable[[Section, MeshPlan], Body] = build_body,
    plan: MeshPlan | None = None,
) -> ColumnRecord:
    """Through its peak too, if the case has a [collapse] table."""
    solver = choose(solver, SOLVERS, "solver", "solver")
    if case.collapse is None:
        return analyse_case(case, solver, Communicator(), body_of, plan)
    from columnfe.analysis.collapse.run import collapse_case

    return collapse_case(case, solver, Communicator(), body_of, plan)
