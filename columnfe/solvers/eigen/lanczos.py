"""Block Lanczos with thick restarts for the largest eigenvalues of G x = mu K x, with K definite."""

import logging
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats
from columnfe.errors import AnalysisError
from columnfe.solvers.communicator import Communicator

log = logging.getLogger(__name__)
Operator = Callable[[Floats], Floats]  # on (size, n) vectors

TOLERANCE = 3e-5  # on the residual; an eigenvalue's error is about its square
EQUAL = 1e-6  # eigenvalues this close are copies of one
# A long thin wall has dozens of modes within 1 % of each other, which take hundreds of steps to part.
# After so many steps, a mix of them with this residual will do: its load is theirs to a few per mille.
CROWDED_STEPS, CROWDED_TOLERANCE = 30, 1e-2
_MAX_STEPS = 2000
_BLOCKS_PER_RESTART = 12
_NEGLIGIBLE = 1e-9


class Pencil(NamedTuple):
    times_g: Operator
    solve_k: Operator
    size: int
    communicator: Communicator
    are_crowded: Callable[[Floats], bool] | None = None  # of (size, n) vectors: all are waves in a long wall


class Floor(NamedTuple):
    """Eigenvalues below `value` are not looked for: `always`, or unless the positive ones dominate."""

    value: float
    always: bool = False


def basis_size(count: int) -> int:
    """The most vectors that are kept, each of them twice."""
    return _BLOCKS_PER_RESTART * _block_width(count)


def _block_width(count: int) -> int:
    """Wider than the pairs that a square section has, so that a third copy would show."""
    return 2 if count <= 2 else max(3, count // 2)


def largest_eigenvectors(pencil: Pencil, count: int, floor: Floor) -> Floats:
    """Up to `count` eigenvectors with the largest positive eigenvalues, as (size, found).

    Further copies of the last eigenvalue come too.
    """
    width = _block_width(count)
    values, vectors = _iterate(pencil, count, floor, width)
    # A block finds no more copies of an eigenvalue than it is wide. If it filled up, some may be missing.
    before_last = values[: count - 1]
    copies = abs(before_last[:, None] - before_last) <= 10 * TOLERANCE * before_last
    if copies.sum(axis=0).max(initial=0) >= width:
        values, vectors = _iterate(pencil, count, floor, count)
    return vectors


class _Basis:
    """K-orthonormal vectors v with their forces K v, so that K itself is never applied.

    Each rank keeps its own share of their entries.
    """

    def __init__(self, pencil: Pencil, capacity: int) -> None:
        self._communicator, self._size = pencil.communicator, pencil.size
        self._own = pencil.communicator.share(pencil.size)
        self._vectors, self._forces = (
            np.empty((capacity, self._own.stop - self._own.start)) for _ in range(2)
        )
        self.used = self._latest = self._coupled = 0

    def append(self, vectors: Floats, forces: Floats) -> slice:
        new = slice(self.used, self.used + vectors.shape[1])
        self._vectors[new], self._forces[new] = vectors[self._own].T, forces[self._own].T
        self.used, self._latest, self._coupled = new.stop, new.start, self._latest
        return new

    def orthogonalise(self, forces: Floats) -> tuple[Floats, Floats]:
        """The work of some forces on each vector, and what is left of the forces that does none."""
        rest, total = np.ascontiguousarray(forces[self._own].T), np.zeros((forces.shape[1], self.used))
        # In exact arithmetic only the latest vectors have a part in it. A second pass removes the rounding.
        for rows in (slice(self._coupled, self.used), slice(self.used)):
            work = self._communicator.sum(rest @ self._vectors[rows].T)
            rest -= work @ self._forces[rows]
            total[:, rows] += work
        return total.T, self._whole(rest)

    def mixed(self, mixes: Floats) -> Floats:
        return self._whole(mixes.T @ self._vectors[: self.used])

    def restart(self, mixes: Floats) -> None:
        for rows in (self._vectors, self._forces):
            for start in range(0, rows.shape[1], 10_000):  # in place, so that no second basis is needed
                chunk = rows[: self.used, start : start + 10_000]
                chunk[: mixes.shape[1]] = mixes.T @ chunk
        self.used, self._latest = mixes.shape[1], 0

    def _whole(self, rows: Floats) -> Floats:
        whole = np.zeros((self._size, len(rows)))
        whole[self._own] = rows.T
        return self._communicator.sum(whole)


def _iterate(pencil: Pencil, count: int, floor: Floor, width: int) -> tuple[Floats, Floats]:
    times_g, solve_k, size, communicator, are_crowded = pencil
    capacity, width = _BLOCKS_PER_RESTART * width, min(width, size)
    basis, projected = _Basis(pencil, capacity), np.zeros((capacity, capacity))
    pending: Floats = np.random.default_rng(0).uniform(-1, 1, (size, width))
    responses = solve_k(pending)
    scaling, _ = communicator.agree(_orthonormalise(responses, pending, 0.0))
    if not scaling.size:
        return np.zeros(0), np.zeros((size, 0))
    for step in range(1, _MAX_STEPS + 1):
        log.info("buckling, step %d", step)
        block = responses @ scaling
        new = basis.append(block, pending @ scaling)
        used = basis.used
        projected[:used, new], pending = basis.orthogonalise(times_g(block))
        projected[new, :used] = projected[:used, new].T
        responses = solve_k(pending)

        values, mixes = communicator.agree(np.linalg.eigh(projected[:used, :used]))
        values, mixes = values[::-1], mixes[:, ::-1]
        scaling, coupling = communicator.agree(
            _orthonormalise(responses, pending, _NEGLIGIBLE * abs(values).max())
        )
        residuals = np.linalg.norm(coupling @ mixes[new, :count], axis=0)
        if not scaling.size:  # the basis holds every eigenvector that there is
            found: int | None = _above(values, count, floor)
        else:
            found = communicator.agree(_settled(values, residuals, floor, step) if used >= count else None)
        if found is None and are_crowded and step >= CROWDED_STEPS:
            rough = _settled(values, residuals, floor, step, CROWDED_TOLERANCE)
            unsettled = np.flatnonzero(residuals > TOLERANCE * values[:count])
            found = rough if rough and are_crowded(basis.mixed(mixes[:, unsettled])) else None
        if found is not None:
            if found:
                found = int((values >= (1 - EQUAL) * values[found - 1]).sum())
            return values[:found], basis.mixed(mixes[:, :found])

        if used + width > capacity:
            kept = capacity // 2
            basis.restart(mixes[:, :kept])
            projected[:kept, :kept] = np.diag(values[:kept])
    raise AnalysisError(f"the buckling modes did not converge in {_MAX_STEPS} steps. Ask for fewer modes.")


def _orthonormalise(responses: Floats, forces: Floats, negligible: float) -> tuple[Floats, Floats]:
    """The mix that makes a block K-orthonormal, without its negligible directions, and its inverse."""
    gram = responses.T @ forces
    squares, directions = np.linalg.eigh((gram + gram.T) / 2)
    kept = squares > max(negligible**2, 1e-13 * squares.max())
    lengths = np.sqrt(squares[kept])
    return directions[:, kept] / lengths, (directions[:, kept] * lengths).T


def _cut_off(values: Floats, floor: Floor) -> float:
    applies = floor.always or -values[-1] > 0.99 * values[0]  # under pure bending, the two signs are level
    return max(floor.value if applies else 0.0, _NEGLIGIBLE * abs(values).max())


def _above(values: Floats, count: int, floor: Floor) -> int:
    return int((values[:count] > _cut_off(values, floor)).sum())


def _settled(
    values: Floats, residuals: Floats, floor: Floor, step: int, tolerance: float = TOLERANCE
) -> int | None:
    """How many eigenvalues there are to report, or None while that is still open."""
    found = _above(values, len(residuals), floor)
    if (residuals[:found] > tolerance * values[:found]).any():
        return None
    if found == len(residuals):
        return found
    # An eigenvalue beyond the cut-off grows like a Chebyshev polynomial: leave it the steps to show.
    cut_off = _cut_off(values, floor)
    hidden = step < 2 + 3 * math.sqrt(max(-values[-1], 0) / cut_off)
    return None if hidden or values[found] + residuals[found] > cut_off else found
