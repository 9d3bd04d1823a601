"""A column's buckling about its constant loads, and its second-order deflection."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from columnfe.analysis.columns.end_zones import average_end_zones
from columnfe.analysis.columns.model import ColumnModel
from columnfe.analysis.columns.shape import TOP
from columnfe.arrays import Floats
from columnfe.errors import InputError
from columnfe.fem.geometric_stiffness import GeometricStiffness
from columnfe.fem.model import Model
from columnfe.formatting import number
from columnfe.models.loads import Load
from columnfe.solvers.eigen.buckling import BucklingSolution, solve_buckling
from columnfe.solvers.linear.static import StaticSolution, solve_static
from columnfe.solvers.linear.stressed import Unstable
from columnfe.solvers.linear.system import System

_NEAREST_FACTOR = 1.001  # the critical load itself is not known better
_ALIKE = 0.01


class Modes(NamedTuple):
    solution: BucklingSolution
    force: float  # the axial force that the factors multiply


class Deflected(NamedTuple):
    solution: StaticSolution
    geometric_forces: Floats  # G (u + u0), which the deflection adds
    bowing_work: float  # that the stresses do in it
    is_led: bool  # whether the loads themselves bend the column in the plane of its bow


@dataclass(frozen=True, eq=False)
class Stability:
    column: ColumnModel
    model: Model  # whole, and with its contacts as they have settled
    system: System
    first_order: StaticSolution
    zone_layers: int

    def modes(self, count: int) -> Modes:
        if not count:
            return Modes(BucklingSolution.empty(self.model.size), 0.0)
        load = self.column.case.load
        return self._modes(load.only(load.multiplied()), load.held(), count)

    def modes_under_all(self, count: int) -> Modes:
        """With no load held constant."""
        return self._modes(self.column.case.load, [], count)

    def _modes(self, live: Load, held_keys: list[str], count: int) -> Modes:
        load, model, solution, system = self.column.case.load, self.model, self.first_order, self.system
        if live != load:
            model = self.column.loaded(model, live)
            solution = solve_static(self.system.under(model))
            system = system.under(model)
        if held_keys:
            held = self.column.loaded(model, load.only(held_keys))
            system = system.stressed(self._geometric_stiffness(held, solve_static(self.system.under(held))))
        force = live.axial or 0.0
        if live.shortening:
            force = -float(solution.reactions[model.reference_dofs(TOP)[2]])
        stresses = self._stresses(model, solution)
        try:
            found = solve_buckling(system, solution.displacements, count, stresses, small_strains=not force)
        except Unstable:
            raise Unstable(
                f"the constant loads ({', '.join(held_keys)}) are at or above their critical "
                "value: they buckle the column by themselves",
                f"load.{held_keys[0]}",
            ) from None
        return Modes(found, force)

    def second_order(self, modes: Modes | None = None) -> Iterator[Deflected]:
        """The solution of (K + G) u = f - G u0 for each sense of the bow u0, the loads' own sense first."""
        if modes is None or len(modes.solution.factors) < 2:
            modes = self.modes(2)
        factors, key = modes.solution.factors, f"load.{self.column.case.load.multiplied()[0]}"
        if len(factors) and factors[0] < _NEAREST_FACTOR:
            critical = (
                f"{number(abs(modes.force) * factors[0] / 1e3)} kN"
                if modes.force
                else f"{number(factors[0])} times the load"
            )
            raise Unstable(
                f"is at or above the critical load of {critical}, so a second-order analysis has no stable "
                "state to find",
                key,
            )
        geometric_stiffness = self._geometric_stiffness(self.model, self.first_order)
        bows, is_led = self._bows(modes)
        for bow in bows:
            try:
                yield Deflected(*self._deflected(geometric_stiffness, bow), is_led)
            except Unstable as error:
                raise Unstable(error.cause, key) from None

    def _deflected(
        self, geometric_stiffness: GeometricStiffness, start: Floats
    ) -> tuple[StaticSolution, Floats, float]:
        in_bow = start @ geometric_stiffness.times(start[:, None])[:, 0]
        # G would also act on the uniform shortening, and raise every stress by its own strain.
        shape, nodal = self.column.shape, self.model.nodal_size
        base, top = (end.shares() @ self.first_order.displacements[2:nodal:3] for end in shape.ends)
        start[2:nodal:3] -= (top - base) / shape.length * self.model.body.mesh.nodes[:, 2]
        forces = self.system.model.forces() - geometric_stiffness.times(start[:, None])[:, 0]
        solution = solve_static(self.system.stressed(geometric_stiffness), forces)
        bent = solution.displacements + start
        added = geometric_stiffness.times(bent[:, None])[:, 0]
        return solution, added, float(in_bow - bent @ added) / 2

    def _bows(self, modes: Modes) -> tuple[list[Floats], bool]:
        """The first mode in both senses, and whether the loads bend the column in the first of them."""
        case = self.column.case
        if not case.column.bow:
            return [np.zeros(self.model.size)], False
        if modes.force < 0:
            (key,) = case.load.multiplied()
            pushed = case.load.only([key]).model_copy(update={key: -getattr(case.load, key)})
            modes = self._modes(pushed, case.load.held(), 2)
        factors, shapes = modes.solution.factors, modes.solution.shapes
        if not len(factors):
            raise InputError(
                "takes the shape of the first buckling mode, and this load has none", "column.bow"
            )
        # Modes that grow alike all count as the first: a side load alone parts those of a square section.
        shapes = shapes[:, factors - factors[0] <= _ALIKE * abs(factors[0] - 1)]
        sideways = shapes[: self.model.nodal_size].reshape(-1, 3, shapes.shape[1])[:, :2]

        size = case.column.bow * case.column.length
        mix = shapes.T @ self.system.internal_forces(self.first_order.displacements)
        if not (is_led := self.system.communicator.agree(bool(abs(sideways @ mix).max() >= 1e-4 * size))):
            reach = (sideways**2).sum(axis=2) * [2, 1]  # towards +x, or else +y
            mix = sideways[np.unravel_index(np.argmax(reach >= 0.999 * reach.max()), reach.shape)]
        mix = self.system.communicator.agree(mix)
        mixes = [mix] if is_led or len(mix) != 2 else [mix, np.array([-mix[1], mix[0]])]
        bows = [shapes @ each * (size / np.linalg.norm(sideways @ each, axis=1).max()) for each in mixes]
        return [sense * bow for bow in bows for sense in (1, -1)], is_led

    def _stresses(self, model: Model, solution: StaticSolution) -> list[Floats]:
        stresses = model.stresses(solution.displacements)
        return average_end_zones(model.body, stresses, self.zone_layers) if self.zone_layers else stresses

    def _geometric_stiffness(self, model: Model, solution: StaticSolution) -> GeometricStiffness:
        own = self.system.under(model).model
        return GeometricStiffness(own, solution.displacements, self._stresses(model, solution))
