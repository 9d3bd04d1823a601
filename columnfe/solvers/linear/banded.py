"""Cholesky factorisation within a narrow, varying band.

LAPACK's band routines use one core, and solve one vector at a time. Here the factor is dense panels of
columns, so that all work is matrix products, and it grows from both ends of the band at once.
"""

import logging

import numpy as np

from columnfe.arrays import Floats, Integers, Sparse
from columnfe.runtime.threads import side_by_side
from columnfe.solvers.linear.dense import inverse_cholesky

log = logging.getLogger(__name__)
PANEL, _STRIP = 192, 48


def band_work(matrix: Sparse, order: Integers) -> float:
    """About the arithmetic of a factorisation in this order."""
    ends = _panel_ends(_first_columns(matrix, order), len(order), 1)
    return float(((ends - np.arange(len(ends))) ** 2.0).sum())


def _panel_ends(first_columns: Integers, columns: int, width: int) -> Integers:
    """For each panel of the first `columns` columns, one past the last row of the factor that it reaches."""
    ends = np.minimum(np.arange(width, columns + width, width), columns)
    rows = np.flatnonzero(first_columns < columns)
    np.maximum.at(ends, first_columns[rows] // width, rows + 1)
    return np.maximum.accumulate(ends)


def _first_columns(matrix: Sparse, order: Integers) -> Integers:
    """Of the symmetric submatrix in the given order: the first column of each row."""
    position = np.full(matrix.shape[0], len(order), dtype=np.int32)
    position[order] = np.arange(len(order))
    return np.minimum.reduceat(position[matrix.indices], matrix.indptr[:-1])[order]


class BandedCholesky:
    """The submatrix of the leading unknowns in `order`, as two halves eliminated towards their joint."""

    def __init__(self, matrix: Sparse, order: Integers) -> None:
        middle = len(order) // 2
        reach = np.flatnonzero(_first_columns(matrix, order) < middle).max(initial=-1) + 1
        self._joint = order[middle : max(reach, middle)]
        owns = order[:middle], order[max(reach, middle) :][::-1]
        self._halves = list(side_by_side(lambda own: _Half(matrix, own, self._joint), owns, len(order)))
        stiffness = matrix[self._joint][:, self._joint].toarray()
        self._inverse = inverse_cholesky(stiffness - sum(half.joint_loss() for half in self._halves))

    def solve(self, forces: Floats) -> Floats:
        size = len(forces)
        forward = list(side_by_side(lambda half: half.forward(forces), self._halves, size))
        on_joint = forces[self._joint].T + sum(
            values[:, len(half.own) :] for half, values in zip(self._halves, forward, strict=True)
        )
        displacements = np.empty_like(forces)
        displacements[self._joint] = self._inverse.T @ (self._inverse @ on_joint.T)

        def finish(index: int) -> None:
            half = self._halves[index]
            displacements[half.own] = half.backward(forward[index], displacements[self._joint])

        list(side_by_side(finish, range(2), size))
        return displacements


class _Half:
    """The factor's columns for the unknowns `own`. Their last rows belong to the joint."""

    def __init__(self, matrix: Sparse, own: Integers, joint: Integers) -> None:
        self.own, self._order = own, np.concatenate([own, joint])
        self._ends = _panel_ends(_first_columns(matrix, self._order), len(own), PANEL)
        self._starts = PANEL * np.arange(len(self._ends))
        self._stops = np.minimum(self._starts + PANEL, len(own))
        sizes = (self._stops - self._starts) * (self._ends - self._stops)
        storage = np.split(np.empty(sizes.sum()), np.cumsum(sizes))  # one allocation, for huge pages
        self._inverses: list[Floats] = []  # of each panel's diagonal block
        self._panels: list[Floats] = []  # (panel width, rows below the diagonal block)
        for index, (start, stop, end) in enumerate(zip(self._starts, self._stops, self._ends, strict=True)):
            if index % 20 == 0:
                log.info("factorising, %d %%", 100 * index // len(self._ends))
            block = matrix[own[start:stop]][:, self._order[start:end]].toarray()
            self._subtract_earlier(block, int(start))
            self._inverses.append(inverse_cholesky(block[:, : stop - start]))
            panel = storage[index].reshape(stop - start, end - stop)
            for first in range(0, len(panel), _STRIP):  # the inverse is a triangle
                last = min(first + _STRIP, len(panel))
                np.matmul(
                    self._inverses[-1][first:last, :last], block[:last, stop - start :], out=panel[first:last]
                )
            self._panels.append(panel)

    def _subtract_earlier(self, block: Floats, start: int) -> None:
        """Update a block of rows, whose first row and column are `start`, by the panels that reach it."""
        for earlier in range(np.searchsorted(self._ends, start, side="right"), len(self._panels)):
            reaching = self._panels[earlier][:, start - self._stops[earlier] :]
            loss = reaching[:, : len(block)].T @ reaching
            block[: loss.shape[0], : loss.shape[1]] -= loss

    def joint_loss(self) -> Floats:
        change = np.zeros((len(self._order) - len(self.own),) * 2)
        self._subtract_earlier(change, len(self.own))
        return -change

    def _steps(self) -> list[tuple[int, int, int, Floats, Floats]]:
        return list(zip(self._starts, self._stops, self._ends, self._inverses, self._panels, strict=True))

    # np.dot frees Python's lock whatever the size of its result; the @ operator does not.

    def forward(self, forces: Floats) -> Floats:
        """(n, own and joint unknowns): the forward substitution, and what it carries to the joint."""
        values = np.zeros((forces.shape[1], len(self._order)))
        values[:, : len(self.own)] = forces[self.own].T
        for start, stop, end, inverse, panel in self._steps():
            values[:, start:stop] = scaled = np.dot(values[:, start:stop], inverse.T)
            values[:, stop:end] -= np.dot(scaled, panel)
        return values

    def backward(self, values: Floats, on_joint: Floats) -> Floats:
        values[:, len(self.own) :] = on_joint.T
        for start, stop, end, inverse, panel in reversed(self._steps()):
            values[:, start:stop] = np.dot(
                values[:, start:stop] - np.dot(values[:, stop:end], panel.T), inverse
            )
        return values[:, : len(self.own)].T
