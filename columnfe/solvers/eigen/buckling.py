"""Linear buckling: the factors on the static load at which the stiffness becomes singular."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from columnfe.arrays import Floats
from columnfe.errors import AnalysisError
from columnfe.fem.body import Body
from columnfe.fem.geometric_stiffness import GeometricStiffness
from columnfe.solvers.eigen.family_lanczos import FEWEST_UNKNOWNS, MOST_MODES, largest_by_family
from columnfe.solvers.eigen.lanczos import CROWDED_TOLERANCE, TOLERANCE, Floor, Pencil, largest_eigenvectors
from columnfe.solvers.linear.layered.mirrors import mirror_families, move_whole_sections
from columnfe.solvers.linear.layered.solver import LayeredSolver
from columnfe.solvers.linear.system import System

# Under a load that mainly pulls, small compressed zones still "buckle" at strains that no material
# survives. Modes beyond this root-mean-square strain are not reported for such loads.
STRAIN_LIMIT = 0.01
_MAX_POLISHES = 30
# A mesh with fewer layers shows too few waves to crowd them, and one with fewer unknowns can afford to.
_CROWDED_LAYERS, _CROWDED_UNKNOWNS = 40, 30_000


@dataclass(frozen=True, eq=False, repr=False)
class BucklingSolution:
    factors: Floats  # (modes,) ascending and positive
    shapes: Floats  # (model size, modes), of equal strain energy
    twins: Floats  # (model size, n) further modes with the last factor, beyond the count asked for

    @staticmethod
    def empty(size: int) -> "BucklingSolution":
        return BucklingSolution(np.zeros(0), np.zeros((size, 0)), np.zeros((size, 0)))


def solve_buckling(
    system: System,
    displacements: Floats,
    count: int,
    geometric_stiffness: GeometricStiffness | None = None,
    *,
    small_strains: bool = False,
) -> BucklingSolution:
    """The lowest `count` modes about the static `displacements`; fewer if the load cannot cause so many.

    The system's model has the load that is multiplied. A constant one is in its geometric stiffness.
    With `small_strains`, the strain limit holds whether the load pulls or not.
    """
    basis = system.constraints.basis
    multiplied = geometric_stiffness or GeometricStiffness(system.model, displacements)

    def softening(unknowns: Floats) -> Floats:
        forces = system.constraints.reduce(multiplied.times(basis @ unknowns))
        return np.negative(forces, out=forces)

    pencil = Pencil(softening, system.solver.solve, system.size, system.communicator, _crowding(system))
    is_plain = not small_strains and multiplied.further is None
    shapes = _beam_modes(system, pencil, displacements, count) if is_plain else None
    if shapes is None:
        floor = Floor(_typical_strain(system.model.body, displacements) / STRAIN_LIMIT, small_strains)
        shapes = largest_eigenvectors(pencil, count, floor) if system.size else np.zeros((0, 0))
    if not shapes.size:
        return BucklingSolution.empty(system.model.size)
    inverse_factors, shapes = _polish(system, pencil, shapes)
    shapes = basis @ shapes
    return BucklingSolution(1 / inverse_factors[:count], shapes[:, :count], shapes[:, count:])


def _crowding(system: System) -> Callable[[Floats], bool] | None:
    """The test for waves in a long wall, if the mesh could hold a crowd of those."""
    if system.solver.name == "petsc" or system.size < _CROWDED_UNKNOWNS:
        return None
    if (sweep := system.model.body.mesh.sweep) is None or len(sweep.planes) <= _CROWDED_LAYERS:
        return None

    def are_crowded(unknowns: Floats) -> bool:
        shapes = system.constraints.basis @ unknowns
        return not any(move_whole_sections(system.model, shape[:, None]) for shape in shapes.T)

    return are_crowded


def _beam_modes(system: System, pencil: Pencil, displacements: Floats, count: int) -> Floats | None:
    """The modes of a column with two mirror planes, in less than half the work. None for any other.

    An unbraced beam has no two equal modes of one family, so only modes like a beam's are accepted,
    or a crowd of local ones, in which a copy makes no difference.
    """
    if not isinstance(system.solver, LayeredSolver) or count > MOST_MODES or system.size < FEWEST_UNKNOWNS:
        return None
    families = mirror_families(system.model, system.constraints.free, displacements)
    shapes = None if families is None else largest_by_family(pencil, families, count)
    if shapes is None or move_whole_sections(system.model, system.constraints.basis @ shapes):
        return shapes
    are_crowded = pencil.are_crowded
    return shapes if are_crowded and any(are_crowded(shape[:, None]) for shape in shapes.T) else None


def _typical_strain(body: Body, displacements: Floats) -> float:
    squares = volume = 0.0
    for block in body.blocks:
        strains, volumes = block.strains(displacements), block.kinematics.volumes
        squares += float((np.einsum("scpi,scpi->sp", strains, strains) * volumes).sum())
        volume += float(volumes.sum()) * strains.shape[1]
    squares, volume = body.gathered(np.array([squares, volume]))
    return float(np.sqrt(squares / volume))


def _polish(system: System, pencil: Pencil, shapes: Floats) -> tuple[Floats, Floats]:
    """Check the modes against the elements' own stiffness, and correct them until they pass.

    Lanczos sees only the factorisation, whose rounding shows in slender models with thin parts.
    """
    count, softening = shapes.shape[1], pencil.times_g
    space = [shapes, system.stiffness_times(shapes), softening(shapes)]
    for _ in range(_MAX_POLISHES):
        values, mixes = system.communicator.agree(
            _rayleigh_ritz(space[0].T @ space[1], space[0].T @ space[2])
        )
        kept = mixes[:, : 3 * count]
        space = [each @ kept for each in space]
        shapes, elastic, softened = (each[:, :count] for each in space)
        residuals = softened / values[:count] - elastic
        corrections = system.solver.solve(residuals)
        errors = system.communicator.agree(np.sqrt(abs(np.einsum("ij,ij->j", residuals, corrections))))
        is_close = (errors <= 2 * TOLERANCE).all()
        if not is_close and pencil.are_crowded and (errors <= 2 * CROWDED_TOLERANCE).all():
            is_close = pencil.are_crowded(shapes[:, errors > 2 * TOLERANCE])
        if is_close and values[count - 1] > 0:
            return values[:count], shapes
        corrections = corrections[:, errors > TOLERANCE] / errors[errors > TOLERANCE]
        additions = [corrections, system.stiffness_times(corrections), softening(corrections)]
        space = [np.hstack(pair) for pair in zip(space, additions, strict=True)]
    raise AnalysisError(
        f"the buckling modes did not converge: their relative residual stays at {errors.max():.1e}. "
        "Check the units of sizes and moduli, and the proportions of the elements."
    )


def _rayleigh_ritz(elastic: Floats, softened: Floats) -> tuple[Floats, Floats]:
    """Descending eigenvalues, and their vectors, of a small pencil whose basis may be dependent."""
    squares, directions = np.linalg.eigh((elastic + elastic.T) / 2)
    kept = squares > 1e-8 * squares.max()
    whitening = directions[:, kept] / np.sqrt(squares[kept])
    values, mixes = np.linalg.eigh(whitening.T @ (softened + softened.T) @ whitening / 2)
    return values[::-1], whitening @ mixes[:, ::-1]
