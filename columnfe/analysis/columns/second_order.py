"""A column's second-order deflection, from its bow."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from columnfe.analysis.columns.state import ColumnState
from columnfe.analysis.columns.steps import ColumnSteps, multiplied_force
from columnfe.analysis.steps import Buckled, Solved, StepRunner, geometric_stiffness
from columnfe.arrays import Floats
from columnfe.errors import InputError
from columnfe.fem.geometric_stiffness import GeometricStiffness
from columnfe.formatting import number
from columnfe.solvers.linear.static import solve_static
from columnfe.solvers.linear.stressed import Unstable

_NEAREST_FACTOR = 1.001  # the critical load itself is not known better
_ALIKE = 0.01


class SecondOrder:
    """`is_led` says whether the loads themselves bend the column in the plane of its bow."""

    def __init__(
        self, runner: StepRunner, steps: ColumnSteps, first_order: Solved, buckled: Buckled | None = None
    ) -> None:
        self._runner, self._steps, self._first_order = runner, steps, first_order
        self._column, self._model, load = steps.column, first_order.model, steps.column.case.load
        if buckled is None or len(buckled.modes.factors) < 2:
            buckled = steps.buckle(runner, 2)
        factors, force = buckled.modes.factors, multiplied_force(buckled.live, load)
        self._key = f"load.{load.multiplied()[0]}"
        if len(factors) and factors[0] < _NEAREST_FACTOR:
            critical = (
                f"{number(abs(force) * factors[0] / 1e3)} kN"
                if force
                else f"{number(factors[0])} times the load"
            )
            raise Unstable(
                f"is at or above the critical load of {critical}, so a second-order analysis has no stable "
                "state to find",
                self._key,
            )
        self._system = runner.system(self._model)
        self._starts, self.is_led = self._bows(buckled)

    def sense(self, index: int) -> ColumnState:
        return next(self.senses(min(index, len(self._starts) - 1)))

    def senses(self, first: int = 0) -> Iterator[ColumnState]:
        """The solution of (K + G) u = f - G u0 for each sense of the bow u0, the loads' own sense first."""
        stiffness = geometric_stiffness(self._system, self._first_order)
        for bow in self._starts[first:]:
            try:
                yield self._deflected(stiffness, bow)
            except Unstable as error:
                raise Unstable(error.cause, self._key) from None

    def _deflected(self, stiffness: GeometricStiffness, start: Floats) -> ColumnState:
        first, shape, nodal = self._first_order, self._column.shape, self._model.nodal_size
        in_bow = start @ stiffness.times(start[:, None])[:, 0]
        # G would also act on the uniform shortening, and raise every stress by its own strain.
        base, top = (end.shares() @ first.solution.displacements[2:nodal:3] for end in shape.ends)
        start[2:nodal:3] -= (top - base) / shape.length * self._model.body.mesh.nodes[:, 2]
        forces = self._system.model.forces() - stiffness.times(start[:, None])[:, 0]
        solution = solve_static(self._system.stressed(stiffness), forces)
        bent = solution.displacements + start
        added = stiffness.times(bent[:, None])[:, 0]
        state = ColumnState.of(self._column, first)
        return replace(
            state,
            solution=solution,
            stresses=self._model.stresses(solution.displacements),
            geometric_forces=added,
            bowing_work=float(in_bow - bent @ added) / 2,
        )

    def _bows(self, buckled: Buckled) -> tuple[list[Floats], bool]:
        """The first mode in both senses, and whether the loads bend the column in the first of them."""
        case = self._column.case
        if not case.column.bow:
            return [np.zeros(self._model.size)], False
        if multiplied_force(buckled.live, case.load) < 0:
            (key,) = case.load.multiplied()
            pushed = case.load.only([key]).model_copy(update={key: -getattr(case.load, key)})
            buckled = self._steps.buckle(self._runner, 2, pushed)
        factors, shapes = buckled.modes.factors, buckled.modes.shapes
        if not len(factors):
            raise InputError(
                "takes the shape of the first buckling mode, and this load has none", "column.bow"
            )
        # Modes that grow alike all count as the first: a side load alone parts those of a square section.
        shapes = shapes[:, factors - factors[0] <= _ALIKE * abs(factors[0] - 1)]
        sideways = shapes[: self._model.nodal_size].reshape(-1, 3, shapes.shape[1])[:, :2]

        size = case.column.bow * case.column.length
        mix = shapes.T @ self._system.internal_forces(self._first_order.solution.displacements)
        if not (is_led := self._system.communicator.agree(bool(abs(sideways @ mix).max() >= 1e-4 * size))):
            reach = (sideways**2).sum(axis=2) * [2, 1]  # towards +x, or else +y
            mix = sideways[np.unravel_index(np.argmax(reach >= 0.999 * reach.max()), reach.shape)]
        mix = self._system.communicator.agree(mix)
        mixes = [mix] if is_led or len(mix) != 2 else [mix, np.array([-mix[1], mix[0]])]
        bows = [shapes @ each * (size / np.linalg.norm(sideways @ each, axis=1).max()) for each in mixes]
        return [sense * bow for bow in bows for sense in (1, -1)], is_led
