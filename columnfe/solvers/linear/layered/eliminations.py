"""The elimination of equal levels, each between the two planes that it couples to.

Forces and displacements are (families, levels, n, level size) arrays, so that all levels of a step go
through one matrix product for each family. Matrices have the families as their first axis too.
"""

from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats, Integers
from columnfe.solvers.linear.dense import inverse_cholesky


class Places(NamedTuple):
    is_middle: bool  # whether `levels` counts mid-levels or planes
    levels: Integers | slice
    below: Integers | slice
    above: Integers | slice

    @staticmethod
    def of(is_middle: bool, levels: Integers, below: Integers, above: Integers) -> "Places":
        return Places(is_middle, _as_slice(levels), _as_slice(below), _as_slice(above))


def _as_slice(indices: Integers) -> Integers | slice:
    """Evenly spaced indices as a slice, which numpy reads without a copy."""
    steps = set(np.diff(indices).tolist()) or {1}
    return slice(indices[0], indices[-1] + 1, steps.pop()) if len(steps) == 1 else indices


class Factor:
    """Some unknowns of a level, with stiffness L L^T and a coupling to other unknowns."""

    def __init__(self, own: Floats, coupling: Floats) -> None:
        self.inverse = inverse_cholesky(own)
        self.coupling = self.inverse @ coupling

    def loss(self) -> Floats:
        """The stiffness that the other unknowns lose by the elimination."""
        return self.coupling.mT @ self.coupling

    def forward(self, forces: Floats) -> tuple[Floats, Floats]:
        """L^-1 times the forces, and what they take from the forces on the other unknowns."""
        families, levels, count, size = forces.shape
        scaled = forces.reshape(families, levels * count, size) @ self.inverse.mT
        return scaled.reshape(forces.shape), (scaled @ self.coupling).reshape(families, levels, count, -1)

    def backward(self, scaled: Floats, others: Floats) -> Floats:
        rest = others.reshape(len(others), -1, others.shape[3]) @ self.coupling.mT
        np.subtract(scaled, rest.reshape(scaled.shape), out=rest.reshape(scaled.shape))
        return (rest @ self.inverse).reshape(scaled.shape)


class Elimination:
    """A level between any two segments."""

    def __init__(self, places: Places, own: Floats, to_below: Floats, to_above: Floats) -> None:
        self.places = places
        self.factors = [Factor(own, np.concatenate([to_below, to_above], axis=2))]

    def loss(self) -> Floats:
        """The stiffness that the planes below and above lose."""
        return self.factors[0].loss()

    def condense(self, level: Floats, planes: Floats) -> None:
        _, levels, below, above = self.places
        level[:, levels], carried = self.factors[0].forward(level[:, levels])
        planes[:, below] -= carried[..., : planes.shape[3]]
        planes[:, above] -= carried[..., planes.shape[3] :]

    def expand(self, level: Floats, planes: Floats) -> None:
        _, levels, below, above = self.places
        others = np.concatenate([planes[:, below], planes[:, above]], axis=3)
        level[:, levels] = self.factors[0].backward(level[:, levels], others)


class MirroredStep(Elimination):
    """A level about which the two sides are mirror images: a quarter of the work, and half in a solve.

    The mirror keeps ux and uy and reverses uz. So the level's sideways unknowns couple only to the plane
    below plus the image of the plane above, and its axial unknowns only to their difference.
    """

    def __init__(self, places: Places, own: Floats, to_below: Floats, sideways: int, image: Floats) -> None:
        """The level's first `sideways` unknowns are ux and uy. `image` has the mirror's signs for a plane."""
        self.places, self._image = places, image
        self._groups = slice(sideways), slice(sideways, None)
        self.factors = [Factor(own[:, group, group], to_below[:, group]) for group in self._groups]

    def loss(self) -> Floats:
        even, odd = (factor.loss() for factor in self.factors)
        same, across = even + odd, (even - odd) * self._image
        return np.block([[same, across], [across.mT, same * np.outer(self._image, self._image)]])

    def condense(self, level: Floats, planes: Floats) -> None:
        _, levels, below, above = self.places
        sideways, axial = level[..., self._groups[0]], level[..., self._groups[1]]
        sideways[:, levels], even = self.factors[0].forward(sideways[:, levels])
        axial[:, levels], odd = self.factors[1].forward(axial[:, levels])
        planes[:, below] -= even + odd
        even -= odd
        planes[:, above] -= np.multiply(even, self._image, out=even)

    def expand(self, level: Floats, planes: Floats) -> None:
        _, levels, below, above = self.places
        sideways, axial = level[..., self._groups[0]], level[..., self._groups[1]]
        lower, image = planes[:, below], planes[:, above] * self._image
        sideways[:, levels] = self.factors[0].backward(sideways[:, levels], lower + image)
        axial[:, levels] = self.factors[1].backward(axial[:, levels], lower - image)
