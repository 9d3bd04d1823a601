"""The steps of a case."""

from copy import copy
from dataclasses import replace
from functools import partial
from typing import Self

from columnfe.analysis.columns.end_zones import average_end_zones
from columnfe.analysis.columns.model import ColumnModel
from columnfe.analysis.columns.shape import TOP
from columnfe.analysis.steps import Buckled, Solved, StepRunner
from columnfe.fem.step import Step
from columnfe.models.loads import Load
from columnfe.solvers.linear.stressed import Unstable


class ColumnSteps:
    """`static` has every load. Buckling is a perturbation of it, which keeps its contact."""

    def __init__(self, column: ColumnModel, zone_layers: int = 0) -> None:
        self.column = column
        self._stresses = (
            partial(average_end_zones, column.body, zone_layers=zone_layers) if zone_layers else None
        )
        self.static = Step("static", column.model, buckling_stresses=self._stresses)

    def afresh(self) -> Self:
        """Equal steps that no runner has solved."""
        other = copy(self)
        other.static = replace(self.static)
        return other

    def buckling(self, modes: int, live: Load | None = None) -> Step:
        """Under the case's loads that buckling multiplies, or these in their place. The others stay."""
        load = self.column.case.load
        live = live or load.only(load.multiplied())
        preload = self._perturbation("preload", load.only(load.held())) if load.held() else None
        return self._perturbation("buckling", live, modes, preload)

    def buckle(self, runner: StepRunner, modes: int, live: Load | None = None) -> Buckled:
        try:
            return runner.buckle(self.buckling(modes, live) if modes else self.static)
        except Unstable:
            keys = self.column.case.load.held()
            raise Unstable(
                f"the constant loads ({', '.join(keys)}) are at or above their critical value: they buckle "
                "the column by themselves",
                f"load.{keys[0]}",
            ) from None

    def _perturbation(self, name: str, load: Load, modes: int = 0, preload: Step | None = None) -> Step:
        column = self.column
        return Step(
            name,
            column.model if load == column.case.load else column.loaded(column.model, load),
            self.static,
            is_perturbation=True,
            modes=modes,
            preload=preload,
            small_strains=not (load.axial or load.shortening),
            buckling_stresses=self._stresses,
        )


def multiplied_force(live: Solved, load: Load) -> float:
    """The axial force in a buckling step of a case with this load."""
    if load.shortening:
        return -float(live.solution.reactions[live.model.reference_dofs(TOP)[2]])
    return load.axial or 0.0
