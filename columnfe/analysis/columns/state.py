"""The solved static state of a column, from which its results are read."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from columnfe.analysis.columns.model import ColumnModel
from columnfe.arrays import Floats
from columnfe.fem.model import Model
from columnfe.fem.recovery import nodal_stresses
from columnfe.solvers.linear.static import StaticSolution
from columnfe.solvers.nonlinear.contact import ContactState


@dataclass(frozen=True, eq=False)
class ColumnState:
    column: ColumnModel
    model: Model
    contacts: Sequence[ContactState]
    solution: StaticSolution
    geometric_forces: Floats | float = 0.0  # that a second-order analysis adds to the internal ones
    bowing_work: float = 0.0  # of the axial force, as that deflection brings the ends nearer

    @cached_property
    def stresses(self) -> list[Floats]:
        """At each block's integration points."""
        return self.model.stresses(self.solution.displacements)

    @cached_property
    def nodal_stresses(self) -> dict[str, Floats]:
        return nodal_stresses(self.model.body, self.stresses)
