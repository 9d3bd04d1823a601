"""Lanczos on each of four uncoupled families, at the price of one vector for all of them."""

import logging

import numpy as np

from columnfe.arrays import Floats, Mask
from columnfe.solvers.eigen.lanczos import CROWDED_STEPS, CROWDED_TOLERANCE, EQUAL, TOLERANCE, Pencil
from columnfe.solvers.linear.layered.mirrors import Families

log = logging.getLogger(__name__)

MOST_MODES, FEWEST_UNKNOWNS = 8, 500
_FIRST_LOOK, _FEWEST_STEPS, _MOST_STEPS = 2, 8, 30


def largest_by_family(pencil: Pencil, families: Families, count: int) -> Floats | None:
    """As `largest_eigenvectors`, but blind to a second copy of an eigenvalue within one family.

    None if the load mainly pulls, or if the eigenvalues lie too close to part quickly.
    """

    def solved(forces: Floats) -> tuple[Floats, Floats]:
        responses = families.split(pencil.solve_k(families.joined(forces)[:, None])[:, 0])
        return responses, np.sqrt(abs(np.einsum("fi,fi->f", responses, forces)))

    def shapes_of(chosen: Mask, mixes: Floats) -> Floats:
        shapes = []
        for family, index in np.argwhere(chosen):
            coordinates = np.zeros(pending.shape)
            coordinates[family] = mixes[family, :, index] @ vectors[family, : mixes.shape[1]]
            shapes.append(families.joined(coordinates))
        return np.column_stack(shapes)

    most_steps = _MOST_STEPS + (CROWDED_STEPS if pencil.are_crowded else 0)
    pending = families.split(np.random.default_rng(0).uniform(-1, 1, pencil.size))
    # (families, steps, n) K-orthonormal vectors, and their forces.
    vectors, forces = np.empty((2, most_steps, *pending.shape)).swapaxes(1, 2)
    projected = np.zeros((4, most_steps, most_steps))
    for step in range(most_steps):
        log.info("buckling, step %d", step + 1)
        responses, lengths = solved(pending)
        vectors[:, step], forces[:, step] = responses / lengths[:, None], pending / lengths[:, None]
        pending = families.split(pencil.times_g(families.joined(vectors[:, step])[:, None])[:, 0])
        for rows in (slice(max(step - 1, 0), step + 1), slice(step + 1)):  # the second pass removes rounding
            work = vectors[:, rows] @ pending[..., None]
            pending -= (work.mT @ forces[:, rows])[:, 0]
            projected[:, step, rows] += work[..., 0]

        if step != _FIRST_LOOK and step + 1 < _FEWEST_STEPS:
            continue
        values, mixes = np.linalg.eigh(projected[:, : step + 1, : step + 1])
        if -values.min() > 0.5 * values.max() or not lengths.min() > 1e-9 * values.max():
            return None
        if step + 1 < _FEWEST_STEPS:
            continue
        # The last length stands for the next, which would cost a solve. The caller checks the residuals.
        residuals, last = lengths[:, None] * abs(mixes[:, -1]), np.sort(values, axis=None)[-count]
        may_count = values + residuals >= (1 - EQUAL) * last
        unsettled, wanted = may_count & (residuals > TOLERANCE * values), values >= (1 - EQUAL) * last
        if last > 0 and not unsettled.any():
            return shapes_of(wanted, mixes)
        if pencil.are_crowded and last > 0 and step + 1 >= CROWDED_STEPS:
            if not pencil.are_crowded(shapes_of(unsettled, mixes)):
                return None
            if (residuals <= CROWDED_TOLERANCE * values)[wanted].all():
                return shapes_of(wanted, mixes)
    return None
