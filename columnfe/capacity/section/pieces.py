"""A section as its connected pieces: each sheet, bar and core by itself."""

from functools import cached_property
from itertools import combinations
from typing import Any

import numpy as np

from columnfe.arrays import Floats, Mask
from columnfe.capacity.section.strips import Strips
from columnfe.models.sections.outlines import without_straight_corners
from columnfe.models.sections.shapes import cross, encloses, signed_area

_SMALL_HOLES = 0.1  # of a rectangle's area
_ROUND = 0.02  # by which the square of a perimeter may pass a circle's; sixteen sides have 0.013
_SHORT_EDGE = 0.05  # of the section's size


def rectangle_torsion_constant(width: Any, depth: Any) -> Any:
    """a b^3 (1/3 - 0.21 (b/a) (1 - (b/a)^4 / 12)), with b the shorter side (Roark)."""
    long, short = np.maximum(width, depth), np.minimum(width, depth)
    ratio = short / long
    return long * short**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12))


def strip_torsion_constant(area: float, perimeter: float) -> float:
    """4 A^3 / (3 P^2): b t^3 / 3 for a thin open shape, and too low for a stout or a hollow one."""
    return 4 * area**3 / (3 * perimeter**2)


class Pieces:
    """Offsets are from `origin`, along the two rows of `directions`."""

    def __init__(self, outlines: dict[str, list[Floats]], origin: Floats, directions: Floats) -> None:
        self.directions = directions
        self.parts: list[str] = []
        self.rings: list[list[Floats]] = []  # of each piece: the outer one, and then its holes
        for part, rings in outlines.items():
            own = _with_their_holes([ring - origin for ring in rings])
            self.parts += [part] * len(own)
            self.rings += own
        self._edges = [
            (np.concatenate(rings), np.concatenate([_following(ring) for ring in rings]))
            for rings in self.rings
        ]
        starts, ends = (np.concatenate(each) @ directions.T for each in zip(*self._edges, strict=True))
        firsts = np.cumsum([0, *(len(own) for own, _ in self._edges[:-1])])
        weights = cross(starts, ends)[:, None] * np.sign(cross(*directions))

        self.areas: Floats = np.add.reduceat(weights[:, 0], firsts) / 2  # (pieces,)
        # The next three are (directions, pieces).
        self.levers: Floats = np.add.reduceat(weights * (starts + ends), firsts).T / 6 / self.areas
        self.levers[abs(self.levers) < 1e-10 * abs(starts).max()] = 0
        squares = np.add.reduceat(weights * (starts**2 + starts * ends + ends**2), firsts).T / 12
        self.second_moments: Floats = squares - self.areas * self.levers**2  # about each piece's own centroid
        mixed = sum(each[:, 0] * each[:, 1] for each in (starts, ends, starts + ends))
        # (pieces,): the products of area that go with them.
        self.products: Floats = np.add.reduceat(
            weights[:, 0] * mixed, firsts
        ) / 24 - self.areas * self.levers.prod(axis=0)
        self._corners, self._firsts = starts, firsts
        # (2, directions, pieces): the lowest and the highest fibre, from the piece's own centroid.
        self.fibres = self.extremes(np.eye(2))

    def extremes(self, slopes: Floats) -> Floats:
        """(2, n, pieces): the least and greatest of fields with (n, 2) slopes, from each piece's centroid."""
        values = self._corners @ slopes.T
        found = [each.reduceat(values, self._firsts).T for each in (np.minimum, np.maximum)]
        return np.array(found) - slopes @ self.levers

    @property
    def least_second_moments(self) -> Floats:
        first, second = self.second_moments
        return (first + second) / 2 - np.hypot((first - second) / 2, self.products)

    def perimeter(self, piece: int) -> float:
        return sum(map(_perimeter, self.rings[piece]))

    def outer_perimeter(self, piece: int) -> float:
        return _perimeter(self.rings[piece][0])

    @cached_property
    def are_rectangles(self) -> list[bool]:
        return [_sides(rings[0]) is not None for rings in self.rings]

    @cached_property
    def is_one_rectangle_or_circle(self) -> bool:
        if len(self.rings) > 1 or len(self.rings[0]) > 1:
            return False
        return bool(self.are_round[0] or self.are_rectangles[0])

    @cached_property
    def are_round(self) -> Mask:
        """By their outer ring."""
        circles = [_perimeter(outer) ** 2 / (4 * np.pi * signed_area(outer)) for outer, *_ in self.rings]
        return np.array(circles) < 1 + _ROUND

    @cached_property
    def is_connected(self) -> bool:
        """Whether shared edges join every piece to the first."""
        reached = np.arange(len(self.parts)) == 0
        while (
            not reached.all() and (grown := reached | (reached @ self.joint_widths > 0)).sum() > reached.sum()
        ):
            reached = grown
        return bool(reached.all())

    @cached_property
    def strips(self) -> tuple[Strips, Strips]:
        """Along the longest edge and across it, which is how the walls of most sections run."""
        edges = np.concatenate([ends - starts for starts, ends in self._edges])
        lengths = np.linalg.norm(edges, axis=1)
        is_curved = lengths.max() < _SHORT_EDGE * np.ptp(self._corners, axis=0).max()
        x, y = self.directions[0] if is_curved else edges[lengths.argmax()] / lengths.max()
        return Strips(self.rings, np.array([x, y])), Strips(self.rings, np.array([-y, x]))

    @cached_property
    def flanges(self) -> list[tuple[int, Floats]]:
        """Each flange's piece, and its centroid's offset from the piece's along the two directions."""
        return [
            (piece, self.directions @ centroid - self.levers[:, piece])
            for piece, rings in enumerate(self.rings)
            if len(rings) > 1 or not (self.are_rectangles[piece] or self.are_round[piece])
            for strips in self.strips
            for centroid in strips.flange_centroids(piece)
        ]

    @cached_property
    def torsion_constants(self) -> Floats:
        """Of each piece by itself: nearly exact for a rectangle, and on the low side otherwise."""
        constants = []
        for rings, area in zip(self.rings, self.areas, strict=True):
            sides = _sides(rings[0])
            if sides is not None and (solid := area / sides.prod()) > 1 - _SMALL_HOLES:
                constants.append(rectangle_torsion_constant(*sides) * solid**2)
            else:
                constants.append(strip_torsion_constant(area, sum(map(_perimeter, rings))))
        return np.array(constants)

    @cached_property
    def joint_widths(self) -> Floats:
        """(pieces, pieces): the length of the edge that two pieces share."""
        widths = np.zeros((len(self.parts),) * 2)
        reach = 1e-8 * np.ptp(np.concatenate([starts for starts, _ in self._edges]))
        for first, second in combinations(range(len(self.parts)), 2):
            widths[first, second] = _shared_length(self._edges[first], self._edges[second], reach)
        return widths + widths.T


def _following(ring: Floats) -> Floats:
    return np.concatenate([ring[1:], ring[:1]])


def _perimeter(ring: Floats) -> float:
    return float(np.linalg.norm(_following(ring) - ring, axis=1).sum())


def _sides(ring: Floats) -> Floats | None:
    """A rectangle's two sides."""
    ring = without_straight_corners(ring) if len(ring) > 4 else ring
    if len(ring) != 4:
        return None
    edges = _following(ring) - ring
    sides = np.linalg.norm(edges, axis=1)
    return sides[:2] if abs((edges * _following(edges)).sum(axis=1)).max() < 1e-6 * sides[:2].prod() else None


def _with_their_holes(rings: list[Floats]) -> list[list[Floats]]:
    if len(rings) == 1:
        return [rings]
    areas = [signed_area(ring) for ring in rings]
    pieces = {index: [rings[index]] for index in np.argsort(areas) if areas[index] > 0}
    for hole, area in zip(rings, areas, strict=True):
        if area < 0:
            around = (index for index in pieces if areas[index] > -area)
            middle = (hole[:1] + hole[1:2]) / 2
            pieces[next(index for index in around if encloses(tuple(rings[index]), middle)[0])].append(hole)
    return [pieces[index] for index in sorted(pieces)]


def _shared_length(first: tuple[Floats, Floats], second: tuple[Floats, Floats], reach: float) -> float:
    (starts, ends), others = first, np.array(second)
    lowest, highest = others.min(axis=(0, 1)) - reach, others.max(axis=(0, 1)) + reach
    near = ((np.maximum(starts, ends) >= lowest) & (np.minimum(starts, ends) <= highest)).all(axis=1)
    starts, ends = starts[near], ends[near]
    lengths = np.linalg.norm(ends - starts, axis=1)
    units = (ends - starts) / lengths[:, None]
    offsets = others[:, :, None] - starts  # (2 ends, edges of the second, edges of the first, 2)
    in_line = (abs(cross(units, offsets)) < reach).all(axis=0)
    along = np.clip((offsets * units).sum(axis=-1), 0, lengths)
    overlaps = abs(along[1] - along[0]) * in_line
    return float(overlaps[overlaps > reach].sum())
