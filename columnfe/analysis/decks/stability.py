"""A step's buckling, about the preload of the general step before it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from columnfe.abaqus.building.loads import follower_stiffness
from columnfe.abaqus.building.structure import Structure
from columnfe.analysis.decks.steps import Solved
from columnfe.arrays import Sparse
from columnfe.fem.geometric_stiffness import GeometricStiffness
from columnfe.fem.model import Model
from columnfe.solvers.eigen.buckling import BucklingSolution, solve_buckling
from columnfe.solvers.linear.stressed import Unstable
from columnfe.solvers.linear.system import System

_UNSYMMETRIC = 0.05  # of a mode, in the energy norm


class Buckled(NamedTuple):
    modes: BucklingSolution
    warnings: list[str]


def buckle(structure: Structure, system: System, live: Solved, base: Solved | None, count: int) -> Buckled:
    """The factors on the `live` step, while the `base` one stays.

    Abaqus keeps the symmetric part of the stiffness of follower loads. That is exact if
    they are conservative. If not, as on a free end, it means nothing, and can give four times Euler's load.
    """
    is_loaded = base is not None and (base.solution.displacements.any() or base.step.heating is not None)
    states = [live, base] if base is not None and is_loaded else [live]
    rotating = [follower_stiffness(structure.deck, each.step, structure.dof_map) for each in states]
    problem = _Problem(structure, system, states, count)
    following = problem.modes([(each + each.T) / 2 for each in rotating])
    if not any(each.nnz for each in rotating):
        return Buckled(following, [])
    try:
        fixed = problem.modes([0 * each for each in rotating])
    except Unstable:
        if problem.is_conservative(rotating, following):
            return Buckled(following, [])
        raise
    if problem.is_conservative(rotating, following) and problem.is_conservative(rotating, fixed):
        return Buckled(following, [])
    firsts = [each.factors.min(initial=np.inf) for each in (following, fixed)]
    texts = [f"{each:.4g}" if np.isfinite(each) else "none" for each in firsts]
    warning = (
        f"In the step {live.step.name!r}, pressures or tractions that rotate with their faces are not "
        f"conservative. The first factor is {texts[1]} if they keep their direction, and {texts[0]} with the "
        "symmetric part of their rotation, which is Abaqus's way. The results are for the lower."
    )
    return Buckled(following if firsts[0] < firsts[1] else fixed, [warning])


@dataclass(frozen=True, eq=False)
class _Problem:
    structure: Structure
    system: System
    states: list[Solved]  # what is multiplied, and then perhaps what is held
    count: int

    def modes(self, load_stiffnesses: list[Sparse]) -> BucklingSolution:
        live, *held = self.states
        models = list(map(self._model, self.states, load_stiffnesses))
        system = replace(self.system, model=models[0])
        if held:
            system = system.stressed(GeometricStiffness(models[1], held[0].solution.displacements))
        try:
            is_heated = live.step.heating is not None
            return solve_buckling(system, live.solution.displacements, self.count, small_strains=is_heated)
        except Unstable:
            raise Unstable(f"the preload of the step {held[0].step.name!r} alone buckles the model") from None

    def _model(self, solved: Solved, load_stiffness: Sparse) -> Model:
        matrix = self.structure.link_stiffness(solved.multipliers) + load_stiffness
        return replace(solved.model, body=self.system.model.body, load_stiffness=lambda _: matrix)

    def is_conservative(self, rotating: list[Sparse], modes: BucklingSolution) -> bool:
        """Whether the unsymmetric part of the loads' stiffness would hardly move the first mode."""
        if not len(modes.factors):
            return True
        system, shape = self.system, modes.shapes[:, 0]
        pieces = zip(rotating, (modes.factors[0], 1.0), strict=False)
        skewed = [factor * (each @ shape - shape @ each) / 2 for each, factor in pieces]
        forces = system.constraints.reduce(np.sum(skewed, axis=0))
        work = forces @ system.solver.solve(forces[:, None])[:, 0]
        return system.communicator.agree(
            bool(abs(work) <= _UNSYMMETRIC**2 * (shape @ system.internal_forces(shape)))
        )
