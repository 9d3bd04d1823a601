"""The solved static state of a column, from which its results are read."""

from dataclasses import dataclass
from functools import cached_property

from columnfe.analysis.columns.model import ColumnModel
from columnfe.analysis.steps import Solved
from columnfe.arrays import Floats
from columnfe.fem.recovery import nodal_stresses


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ColumnState(Solved):
    column: ColumnModel
    bowing_work: float = 0.0  # of the axial force, as a second-order deflection brings the ends nearer

    @staticmethod
    def of(column: ColumnModel, solved: Solved) -> "ColumnState":
        return ColumnState(
            solved.step,
            solved.model,
            solved.contacts,
            solved.constraints,
            solved.solution,
            solved.stresses,
            column=column,
        )

    @cached_property
    def nodal_stresses(self) -> dict[str, Floats]:
        return nodal_stresses(self.model.body, self.stresses)
