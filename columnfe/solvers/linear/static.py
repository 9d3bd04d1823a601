"""Linear static analysis."""

import logging
from dataclasses import dataclass

import numpy as np

from columnfe.arrays import Floats
from columnfe.errors import AnalysisError
from columnfe.solvers.linear.protocol import singular_stiffness
from columnfe.solvers.linear.system import System

log = logging.getLogger(__name__)

# Errors in the energy norm, relative to the solution.
_AIM = 1e-10
_ACCEPTED = 1e-6  # for models in which rounding stops the refinement before the aim
_MAX_REFINEMENTS = 40


@dataclass(frozen=True, eq=False, repr=False)
class StaticSolution:
    displacements: Floats  # (model size,)
    reactions: Floats  # (model size,) what the supports exert
    unbalanced: Floats  # (model size,) the internal forces less the loads
    residual: float  # the error before the last correction, in the energy norm


def solve_static(system: System, forces: Floats | None = None) -> StaticSolution:
    """Solve, and refine against the elements' own forces until the error is negligible.

    `forces` stand in for the model's own.
    """
    log.info("solving the static load")
    constraints, forces = system.constraints, system.model.forces() if forces is None else forces
    displacements = constraints.offset
    unbalanced = forces - system.internal_forces(displacements) if displacements.any() else forces
    residual = constraints.reduce(unbalanced)
    correction = _first_solve(system, residual)
    floor = 1e-12 * abs(residual @ correction)  # a prescribed rigid motion stores no energy at all

    step, errors = correction, []
    direction: Floats = np.zeros(0)
    stiffened = direction
    for _ in range(_MAX_REFINEMENTS):
        displacements = displacements + constraints.basis @ step
        internal = system.internal_forces(displacements)
        residual = constraints.reduce(forces - internal)
        correction = system.solver.solve(residual[:, None])[:, 0]
        energy = max(displacements @ internal, floor, np.finfo(float).tiny)
        error = system.communicator.agree(float(np.sqrt(abs(residual @ correction) / energy)))
        errors.append(error)
        if not _AIM < error < 0.5 * max(errors[-4:-3], default=np.inf):
            break
        # Conjugate gradients, since in very slender models the factorisation is far out for a few modes.
        if direction.size:
            correction = correction - (correction @ stiffened) / (direction @ stiffened) * direction
        direction, stiffened = correction, system.stiffness_times(correction[:, None])[:, 0]
        step = (direction @ residual) / (direction @ stiffened) * direction
    if not error <= _ACCEPTED:
        raise AnalysisError(
            f"the static solve did not converge: its relative error stays at {error:.1e}. "
            "Check the units of sizes and moduli, and the proportions of the elements."
        )
    displacements = displacements + constraints.basis @ correction
    unbalanced = system.internal_forces(displacements) - forces
    return StaticSolution(displacements, constraints.reactions(unbalanced), unbalanced, error)


def _first_solve(system: System, forces: Floats) -> Floats:
    """Solve, and test the factorisation with a random load on the way.

    Rounding can carry a singular matrix through its factorisation, and a load that happens not to excite
    the free motion leaves no residual. A random load does excite it, and its work is then not stored.
    """
    if not system.size:
        return forces
    probe = np.random.default_rng(0).standard_normal(system.size)
    solved = system.solver.solve(np.column_stack([forces, probe]))
    response = solved[:, 1]
    work, stored = response @ probe, response @ system.stiffness_times(response[:, None])[:, 0]
    if not work / 20 < stored < 20 * work:
        raise singular_stiffness()
    return solved[:, 0]
