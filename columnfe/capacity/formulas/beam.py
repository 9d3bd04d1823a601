"""A uniform beam in its two principal planes: first-order actions, and Euler's loads with braces or springs.

A support that is oblique to the planes couples them. Pieces may slip on each other, as in Newmark, Siess and
Viest (1951). A moment is positive where it compresses the side towards which deflections are positive.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats, Integers

_PER_BAY = 12  # cubic elements: Euler's loads within 0.02 %, and exact moments at the nodes
_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
_GEOMETRIC = np.array([[36, 3, -36, 3], [3, 4, -3, -1], [-36, -3, 36, -3], [3, -1, -3, 4]]) / 30
_HERMITE = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [-3, -2, 3, -1], [2, 1, -2, 1]])
_UNIFORM = np.array([6, 1, 6, -1]) / 12
# Slip is quadratic, through an element's two ends and then its middle.
_STRETCHING = np.array([[7, 1, -8], [1, 7, -8], [-8, -8, 16]]) / 3
_SLIPPING = np.array([[4, -1, 2], [-1, 4, 2], [2, 2, 16]]) / 30
_STRETCH_BY_CURVATURE = np.array([[4, 3, -4, 1], [4, 1, -4, 3], [-8, -4, 8, -4]])
_SAME_PLACE = 1e-3  # of the length; a shorter element would spoil the matrices
_RIGID = 1e9  # times the beam's own stiffness
_NOTABLE = 0.1  # a plane's share of a mode


class BeamSupport(NamedTuple):
    height: float
    rotates: bool  # whether it resists rotation, or else deflection
    direction: Floats  # (2,) in the two planes
    stiffness: float = np.inf


class SlippingPieces(NamedTuple):
    axial_stiffnesses: Floats  # (pieces,)
    levers: Floats  # (2, pieces) from the centroid
    joints: Floats  # (pieces, pieces): shear flow per slip, infinite where tied
    has_plates: bool  # which stop the slip at both ends


class BeamForces(NamedTuple):
    """At both ends of each element."""

    moments: Floats  # (2, stations)
    shears: Floats
    compressions: Floats  # (pieces, stations), if they slip
    slips: Floats  # (pieces, stations) from the plane section


class Beam:
    def __init__(
        self,
        length: float,
        stiffness: Floats,
        supports: Sequence[BeamSupport],
        stations: Sequence[float] = (),
        pieces: SlippingPieces | None = None,
    ) -> None:
        """`stiffness` is the tied section's (2,) EI, and `stations` are the heights of point loads."""
        self._stiffness, self._pieces = stiffness, pieces
        self._nodes = _nodes(length, [*stations, *(each.height for each in supports)], pieces is not None)
        self._sizes = sizes = np.diff(self._nodes)
        self._scales = sizes[:, None] ** np.array([0, 1, 0, 1])
        # Each element has four values in each plane, and then three for each piece.
        count, first = 0 if pieces is None else len(pieces.joints), np.arange(len(sizes))[:, None]
        step = 2 * len(self._nodes)
        slips = [(2 + piece) * step + 2 * first + [0, 2, 1] for piece in range(count)]
        self._dofs = np.hstack([2 * first + np.arange(4), step + 2 * first + np.arange(4), *slips])
        self._size = (2 + count) * step
        self._elements = np.kron(np.diag(stiffness), self._scaled(_BENDING, -3))
        self._free = np.isin(np.arange(self._size), self._dofs)
        if pieces is not None:
            self._elements = self._with_slip(pieces)
            self._free[self._slips_at_ends] = not pieces.has_plates
            self._free[self._slips_at_ends[0, 0]] = False
        matrix = self._assembled(self._elements, self._dofs)
        for height, rotates, direction, spring in supports:
            dofs = 2 * self._node(height) + rotates + np.array([0, step])
            if np.isinf(spring) and abs(direction).min() < 1e-9:
                self._free[dofs[abs(direction).argmax()]] = False
            else:
                rigid = _RIGID * stiffness.min() / length ** (1 if rotates else 3)
                matrix[np.ix_(dofs, dofs)] += min(spring, rigid) * np.outer(direction, direction)
        self._matrix = matrix[np.ix_(self._free, self._free)]

    @property
    def heights(self) -> Floats:
        """Of the values that `forces` gives."""
        return np.repeat(self._nodes, 2)[1:-1]

    def euler_loads(self) -> Floats:
        """(2,): of the lowest mode that deflects in each plane."""
        _, by_plane = self._geometric()
        inverses, modes = np.linalg.eigh(by_plane[0] + by_plane[1])
        shares = [((each @ modes) * modes).sum(axis=0) for each in by_plane]
        return 1 / np.array([inverses[each > _NOTABLE * inverses].max() for each in shares])

    def euler_modes(self) -> tuple[Floats, Floats]:
        """The loads and the modes: the lowest, and then the lowest that deflects mainly across it."""
        root, by_plane = self._geometric()
        # Of two equal modes, the one in the first plane comes first.
        inverses, vectors = np.linalg.eigh((1 + 1e-6) * by_plane[0] + by_plane[1])
        modes = np.zeros((len(inverses), self._size))
        modes[:, self._free] = vectors.T @ root
        moves = modes[::-1, : 4 * len(self._nodes) : 2].reshape(len(modes), 2, -1)
        across = np.linalg.svd(moves[0])[0][:, 1] @ moves
        chosen = -1 - np.array([0, np.argmax(2 * (across**2).sum(axis=1) > (moves**2).sum(axis=(1, 2)))])
        return 1 / inverses[chosen], modes[chosen]

    def deflections(self, mode: Floats, heights: Floats) -> Floats:
        """(2 planes, heights)."""
        element = np.searchsorted(self._nodes[1:-1], heights)
        along = (heights - self._nodes[element]) / self._sizes[element]
        shapes = along[:, None] ** np.arange(4) @ _HERMITE * self._scales[element]
        return np.einsum("hpi,hi->ph", mode[self._dofs[element, :8]].reshape(-1, 2, 4), shapes)

    def _geometric(self) -> tuple[Floats, list[Floats]]:
        """The inverse of the stiffness's root, and each plane's geometric stiffness between two of these."""
        root, geometric = np.linalg.inv(np.linalg.cholesky(self._matrix)), self._scaled(_GEOMETRIC, -1)
        return root, [
            root @ self._assembled(geometric, dofs)[np.ix_(self._free, self._free)] @ root.T
            for dofs in (self._dofs[:, :4], self._dofs[:, 4:8])
        ]

    def forces(self, uniform: Floats, points: Sequence[tuple[float, Floats]], moments: Floats) -> BeamForces:
        """Loads are (2,) in the planes. The (2 ends, 2) `moments` rotate the way that the slope rises."""
        spread = np.zeros(self._dofs.shape)
        spread[:, :8] = np.kron(uniform, self._sizes[:, None] * self._scales * _UNIFORM)
        loads = np.bincount(self._dofs.ravel(), spread.ravel(), self._size).astype(float)
        by_plane = loads.reshape(-1, 2 * len(self._nodes))[:2]
        by_plane[:, [1, -1]] += moments.T
        for height, force in points:
            by_plane[:, 2 * self._node(height)] += force
        if (pieces := self._pieces) is not None:  # a moment enters as on a plane section
            shares = moments / self._stiffness @ pieces.levers * pieces.axial_stiffnesses
            loads[self._slips_at_ends] -= shares
        motions = np.zeros(self._size)
        motions[self._free] = np.linalg.solve(self._matrix, loads[self._free])
        ends = np.einsum("eij,ej->ei", self._elements, motions[self._dofs]) - spread

        def at_stations(values: Floats, width: int, columns: list[int], signs: list[int]) -> Floats:
            chosen = values.reshape(len(values), values.shape[1] // width, width)[..., columns] * signs
            return chosen.swapaxes(0, 1).reshape(-1, 2 * len(values))

        return BeamForces(
            at_stations(ends[:, :8], 4, [1, 3], [-1, 1]),
            at_stations(ends[:, :8], 4, [0, 2], [1, -1]),
            at_stations(ends[:, 8:], 3, [0, 1], [1, -1]),
            at_stations(motions[self._dofs[:, 8:]], 3, [0, 1], [1, 1]),
        )

    def _with_slip(self, pieces: SlippingPieces) -> Floats:
        """A piece's strain is s' - a . w'', for its slip s from the plane section and its lever a."""
        sizes, stiffnesses = self._sizes[:, None, None], pieces.axial_stiffnesses
        natural = stiffnesses.max() / self._nodes[-1] ** 2
        joints = np.minimum(pieces.joints, 1e7 * natural)
        # A faint spring holds the pieces that nothing else does.
        springs = np.diag(joints.sum(axis=1) + 1e-6 * natural) - joints
        own = np.kron(np.diag(stiffnesses), _STRETCHING / sizes) + np.kron(springs, _SLIPPING * sizes)
        patterns = _STRETCH_BY_CURVATURE * self._scales[:, None] / sizes**2
        mixed = np.kron(-(stiffnesses * pieces.levers).T, patterns)
        return np.block([[self._elements, mixed.mT], [mixed, own]])

    @property
    def _slips_at_ends(self) -> Integers:
        return np.array([self._dofs[0, 8::3], self._dofs[-1, 9::3]])

    def _node(self, height: float) -> int:
        return int(abs(self._nodes - height).argmin())

    def _scaled(self, pattern: Floats, power: int) -> Floats:
        return pattern * self._scales[:, None] * self._scales[..., None] * self._sizes[:, None, None] ** power

    def _assembled(self, elements: Floats, dofs: Integers) -> Floats:
        matrix = np.zeros((self._size, self._size))
        np.add.at(matrix, (dofs[..., None], dofs[:, None]), elements)
        return matrix


def _nodes(length: float, heights: Sequence[float], is_graded: bool) -> Floats:
    """Slip changes fastest beside supports and point loads, so its elements are shortest there."""
    marks = np.unique([0.0, length, *heights]) / length
    marks = np.append(marks[:-1][np.diff(marks) > _SAME_PLACE], 1.0)
    marks[0] = 0.0
    counts = np.clip(np.diff(marks) / _SAME_PLACE / 10, 1, _PER_BAY).astype(int)
    bays = []
    for (lower, upper), count in zip(pairwise(marks), counts, strict=True):
        shares = np.arange(count) / count
        bays.append(lower + (upper - lower) * (np.sin(np.pi / 2 * shares) ** 2 if is_graded else shares))
    return length * np.append(np.concatenate(bays), 1.0)
