"""A uniform beam in one plane, for first-order moments and for the effective length with braces or springs.

A moment is positive where it compresses the side towards which deflections are positive.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats

_PER_BAY = 12  # cubic elements: Euler's loads within 0.02 %, and exact moments at the nodes
_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_GEOMETRIC = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30
_UNIFORM = np.array([6, 1, 6, -1]) / 12
_SAME_PLACE = 1e-3  # of the length; a shorter element would spoil the matrices


class Support(NamedTuple):
    height: float
    turns: bool  # whether it resists turning, or else deflection
    stiffness: float = np.inf


class Beam:
    def __init__(
        self, length: float, stiffness: float, supports: Sequence[Support], stations: Sequence[float] = ()
    ) -> None:
        """`stations` are the heights of point loads. The matrices are for a unit length and stiffness."""
        self._length = length
        marks = np.unique([0.0, length, *stations, *(each.height for each in supports)]) / length
        marks = np.append(marks[:-1][np.diff(marks) > _SAME_PLACE], 1.0)
        marks[0] = 0.0
        counts = np.clip(np.diff(marks) / _SAME_PLACE / 10, 1, _PER_BAY).astype(int)
        bays = (
            np.linspace(*ends, count, endpoint=False)
            for ends, count in zip(pairwise(marks), counts, strict=True)
        )
        self._nodes = np.append(np.concatenate(list(bays)), 1.0)
        self._sizes = np.diff(self._nodes)
        self._dofs = 2 * np.arange(len(self._sizes))[:, None] + np.arange(4)
        self._scales = self._sizes[:, None] ** np.array([0, 1, 0, 1])
        self._elements = self._scaled(_BENDING, -3)
        matrix, self._free = self._assembled(self._elements), np.ones(2 * len(self._nodes), dtype=bool)
        for support in supports:
            dof = 2 * self._node(support.height) + support.turns
            if np.isinf(support.stiffness):
                self._free[dof] = False
            else:
                matrix[dof, dof] += support.stiffness * length ** (1 if support.turns else 3) / stiffness
        self._matrix = matrix[np.ix_(self._free, self._free)]

    @property
    def heights(self) -> Floats:
        """Of the values that `actions` gives."""
        return self._length * np.repeat(self._nodes, 2)[1:-1]

    def effective_length(self) -> float:
        """The length of the pinned column that has the same Euler load."""
        geometric = self._assembled(self._scaled(_GEOMETRIC, -1))[np.ix_(self._free, self._free)]
        root = np.linalg.inv(np.linalg.cholesky(self._matrix))
        return float(np.pi * self._length * np.sqrt(np.linalg.eigvalsh(root @ geometric @ root.T)[-1]))

    def actions(
        self, uniform: float, points: Sequence[tuple[float, float]], end_moments: tuple[float, float]
    ) -> tuple[Floats, Floats]:
        """Moments and shears at both ends of each element. End moments turn the way that the slope rises."""
        spread = uniform * self._length**2 * self._sizes[:, None] * self._scales * _UNIFORM
        forces = np.bincount(self._dofs.ravel(), spread.ravel()).astype(float)
        forces[[1, -1]] += end_moments
        for height, force in points:
            forces[2 * self._node(height)] += force * self._length
        motions = np.zeros(len(forces))
        motions[self._free] = np.linalg.solve(self._matrix, forces[self._free])
        ends = np.einsum("eij,ej->ei", self._elements, motions[self._dofs]) - spread
        return (ends[:, [1, 3]] * [-1, 1]).ravel(), (ends[:, [0, 2]] * [1, -1]).ravel() / self._length

    def _node(self, height: float) -> int:
        return int(abs(self._nodes - height / self._length).argmin())

    def _scaled(self, pattern: Floats, power: int) -> Floats:
        return pattern * self._scales[:, None] * self._scales[..., None] * self._sizes[:, None, None] ** power

    def _assembled(self, elements: Floats) -> Floats:
        matrix = np.zeros((2 * len(self._nodes),) * 2)
        np.add.at(matrix, (self._dofs[..., None], self._dofs[:, None]), elements)
        return matrix
