"""The shear stresses that a shear force causes in a section of any shape.

Each trapezoid of the section's strips sheds the change of its axial force into its neighbours. Where a cut
parts the section, that is Jourawski's V Q / (I b). Round a closed cell, and between parts that lie side by
side, the flow divides as their shear stiffness requires. A stress is the mean over a chord, as in a hand
calculation, so it has none of the peaks of a re-entrant corner.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from columnfe.arrays import Floats, Integers
from columnfe.capacity.section.pieces import Pieces
from columnfe.capacity.section.strips import Strips, ranges

ANGLES = np.radians(np.arange(181))  # of the shear force, from the first principal direction
_UNITS = np.array([np.cos(ANGLES), np.sin(ANGLES)])
_STOUT = 0.7  # of the box round a piece. A circle fills 0.79 of it
_LARGEST_DENSE = 300


class _Edges(NamedTuple):
    ends: Integers  # (2, links) trapezoids
    lengths: Floats  # of the edge that they share
    depths: Floats  # (2, links) from that edge to each one's middle


class ShearFlow:
    """Stresses are for a unit shear force at each of `ANGLES`."""

    def __init__(
        self, pieces: Pieces, gradients: Floats, compliances: Floats, joints: Floats | None = None
    ) -> None:
        """`gradients` is (pieces, 3, 2): the axial stress under a unit moment in each principal plane, as a
        constant and its growth along x and y. `compliances` is (pieces, 2, 2), of the xz and yz shear.
        `joints` is the (pieces, pieces) shear stress per slip."""
        count = len(pieces.parts)
        self._peaks = np.zeros((2, count, len(ANGLES)))  # on the cuts of each direction
        self._normals = pieces.strips[0].axes
        self.bonds: dict[tuple[int, int], Floats] = {}  # by pair of pieces
        self.torque = np.zeros(2)  # about the centroid, for a unit force in each principal plane
        boxes = np.array([np.ptp(rings[0] @ self._normals.T, axis=0).prod() for rings in pieces.rings])
        self._is_stout = pieces.areas > _STOUT * boxes

        # Strips crowd the flow through a round joint into a few links, which stand for no real stress.
        perimeters = np.array([pieces.outer_perimeter(piece) for piece in range(count)])
        is_circle = pieces.are_round & (pieces.joint_widths > 0.99 * perimeters)
        self._is_circle = is_circle | is_circle.T
        for peaks, strips in zip(self._peaks, pieces.strips, strict=True):
            across, places = _links_across(strips)
            links = (across, _links_along(strips))
            own = np.einsum("ai,pij,aj->ap", strips.axes, compliances, strips.axes)
            sources = gradients[strips.owners]
            sources = sources[:, 0] + np.einsum("ti,tid->td", strips.centroids, sources[:, 1:])
            flows = _flows(strips, links, own, joints, sources * strips.areas[:, None])
            self.torque -= (across.depths.sum(axis=0) * places) @ flows[0]
            stresses = [
                abs(flow @ _UNITS) / each.lengths[:, None] for flow, each in zip(flows, links, strict=True)
            ]
            sides = strips.owners[across.ends]
            in_wall = (
                stresses[0] * np.where(sides[0] == sides[1], _secants(strips)[across.ends].min(0), 1)[:, None]
            )
            in_wall[self._is_circle[sides[0], sides[1]]] = 0
            for piece in range(count):
                peaks[piece] = in_wall[(sides == piece).any(axis=0)].max(axis=0, initial=0)
            joined = np.sort(strips.owners[np.hstack([each.ends for each in links])], axis=0)
            self._add_bonds(pieces, joined, np.vstack(stresses), np.hstack([each.lengths for each in links]))

    def stresses(self) -> Floats:
        """(pieces, 2, angles, 6): two states of stress in each piece, of which one is its worst.

        The peaks on the two cuts meet in a stout piece. In thin walls, they lie in different walls.
        """
        first, second = self._peaks[..., None] * self._normals[:, None, None]
        stout = self._is_stout[:, None, None]
        states = np.zeros((len(first), 2, len(ANGLES), 6))
        states[..., [5, 4]] = np.stack([first + stout * second, second - stout * first], axis=1)
        return states

    def _add_bonds(self, pieces: Pieces, sides: Integers, stresses: Floats, lengths: Floats) -> None:
        for first, second in set(zip(*sides[:, sides[0] != sides[1]].tolist(), strict=True)):
            own, width = (sides[0] == first) & (sides[1] == second), pieces.joint_widths[first, second]
            peak = stresses[own].max(axis=0)
            if self._is_circle[first, second]:  # the true peak is at most twice the mean
                peak = np.minimum(peak, 2 * lengths[own] @ stresses[own] / width)
            self.bonds[first, second] = np.maximum(self.bonds.get((first, second), 0), peak)


def under(table: Floats, forces: Floats) -> Floats:
    """(n, ...) from an (n, angles) table, for (2, ...) shear forces in the principal planes."""
    place = np.arctan2(forces[1], forces[0]) % np.pi / ANGLES[1]
    index = np.minimum(place.astype(int), len(ANGLES) - 2)
    return np.hypot(*forces) * (table[:, index] + (place - index) * np.diff(table)[:, index])


def _links_across(strips: Strips) -> tuple[_Edges, Floats]:
    """Those through the cuts, and where along its cut each one lies."""
    first, second = ranges(*(np.searchsorted(strips.strips, strips.strips + step) for step in (1, 2)))
    low = np.maximum(strips.lows[1, first], strips.lows[0, second])
    high = np.minimum(strips.highs[1, first], strips.highs[0, second])
    meet = high - low > 1e3 * strips.tolerance
    ends = np.array([first, second])[:, meet]
    return _Edges(ends, (high - low)[meet], strips.widths[ends] / 2), (high + low)[meet] / 2


def _links_along(strips: Strips) -> _Edges:
    gaps = abs(strips.lows[:, 1:] - strips.highs[:, :-1]).max(axis=0)
    first = np.flatnonzero((np.diff(strips.strips) == 0) & (gaps < 1e3 * strips.tolerance))
    ends = np.array([first, first + 1])
    lengths = np.hypot(strips.widths[first], np.diff(strips.highs[:, first], axis=0)[0])
    return _Edges(ends, lengths, strips.areas[ends] / lengths / 2)


def _secants(strips: Strips) -> Floats:
    """A sloping wall is thinner than its chord. Past 45 degrees, the other cuts measure it."""
    lower, upper = (np.diff(each, axis=0)[0] / strips.widths for each in (strips.lows, strips.highs))
    return np.hypot(1, np.minimum(abs(lower), abs(upper)).clip(0, 1) * (lower * upper > 0))


def _flows(
    strips: Strips, links: Sequence[_Edges], compliances: Floats, joints: Floats | None, sources: Floats
) -> list[Floats]:
    """The (links, 2) shear flows through each kind of link, which has its own (pieces,) `compliances`."""
    resistances = []
    for each, compliance in zip(links, compliances, strict=True):
        sides = strips.owners[each.ends]
        resistance = (each.depths * compliance[sides]).sum(axis=0)
        if joints is not None:
            slipping = 1 / np.maximum(joints[sides[0], sides[1]], 1e-6)
            resistance = resistance + slipping * (sides[0] != sides[1])
        resistances.append(resistance / each.lengths)
    first, second = np.hstack([each.ends for each in links])
    conductances, size = 1 / np.concatenate(resistances), len(sources)
    # A faint path to ground stands for the one fixed value that each connected piece needs.
    ground = 1e-10 * strips.areas / compliances.max() / np.ptp(strips.cuts) ** 2
    ground += 1e-14 * np.bincount(np.append(first, second), np.tile(conductances, 2), size)
    every = np.arange(size)
    rows, columns = np.concatenate(
        [[first, second], [second, first], [first] * 2, [second] * 2, [every] * 2], 1
    )
    values = np.concatenate([-conductances, -conductances, conductances, conductances, ground])
    if size <= _LARGEST_DENSE:
        warping = np.linalg.solve(np.bincount(rows * size + columns, values).reshape(size, size), sources)
    else:
        from scipy.sparse.linalg import splu  # it brings scipy.linalg, which is slow to import

        warping = splu(sparse.csc_array((values, (rows, columns)), (size, size))).solve(sources)
    flows = conductances[:, None] * (warping[first] - warping[second])
    return np.split(flows, [len(links[0].lengths)])
