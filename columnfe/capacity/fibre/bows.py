"""The shapes in which a column may be out of straight: its elastic buckling modes in bending."""

from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats
from columnfe.capacity.fibre.kinematics import AXIS
from columnfe.capacity.fibre.rod import Rod
from columnfe.models.column import Column

CODE_BOW = 0.0025  # of the length between supports: EN 1995-1-1, 5.4.4
_EQUAL = 1e-3  # modes whose loads are this close are both the first


class Bow(NamedTuple):
    variables: Floats  # (n, 9), for a largest offset of 1 mm
    direction: Floats  # of that offset
    critical_load: float

    def reversed(self) -> "Bow":
        return Bow(-self.variables, -self.direction, self.critical_load)


def code_bow(column: Column, direction: Floats) -> float:
    """Over the whole length, from the longest span between rigid supports. A free end counts twice."""
    heights = [0.0] + [
        brace.height
        for brace in column.braces
        if brace.stiffness is None and sum(direction["xy".index(axis)] ** 2 for axis in brace.along) > 0.99
    ]
    last = (column.length - max(heights)) * (1 if column.ends.top else 2)
    return CODE_BOW * float(max([last, *np.diff(sorted(heights))])) / column.length


def bow_shapes(rod: Rod, leaning: Floats) -> tuple[list[Bow], list[Bow]]:
    """The first mode, and the lowest that deflects across it.

    Where the two have one load, any mixture is a first mode. These are then the ones along the principal
    directions and along `leaning`.
    """
    loads, modes = _modes(rod)
    slopes = modes[..., [1, 0]] * [1, -1]
    offsets = rod.actions.centroids[:, :, AXIS] @ slopes  # (modes, n, 2)

    def bow(mixture: Floats) -> Bow:
        offset = np.tensordot(mixture, offsets, 1)
        # A parabola through the largest three finds the crest between stations.
        sizes = np.linalg.norm(offset, axis=1)
        crest = int((sizes >= sizes.max() * (1 - 1e-9)).argmax())
        size = sizes[crest]
        if crest < len(sizes) - 1:
            near = slice(crest - 1, crest + 2)
            square, linear, size = np.polyfit(rod.heights[near] - rod.heights[crest], sizes[near], 2)
            size -= linear**2 / (4 * square)
        direction = offset[crest] / sizes[crest]
        sign = np.sign(direction[abs(direction).argmax()])
        variables = sign * np.tensordot(mixture, modes, 1) / size
        return Bow(variables, sign * direction, float(loads[abs(mixture).argmax()]))

    unit = np.eye(len(loads))
    first = bow(unit[0])
    if loads[1] < loads[0] * (1 + _EQUAL):
        directions = list(rod.transformed.principal_directions())
        if abs(np.array(directions) @ leaning).min() > 1e-3 * np.linalg.norm(leaning):
            directions.append(leaning)
        along = [offsets[:2] @ direction for direction in directions]
        return [bow(np.linalg.eigh(each @ each.T)[1][:, -1] @ unit[:2]) for each in along], []
    is_across = 2 * ((offsets @ first.direction) ** 2).sum(axis=1) < (offsets**2).sum(axis=(1, 2))
    return [first], [bow(mixture) for mixture in unit[is_across][:1]]


def _modes(rod: Rod) -> tuple[Floats, Floats]:
    """Ascending critical loads, and the (modes, n, 9) variables, without shear or twist."""
    from scipy.linalg import eigh, null_space

    bends = np.flatnonzero(rod.spread[:, [0, 1, 3, 4]].any(axis=(0, 1)))
    scales = rod.scales[bends]
    supports, stiffnesses = rod.support_slopes()[:, bends] * scales, rod.actions.stiffnesses
    is_rigid = np.isinf(stiffnesses)
    allowed = null_space(supports[is_rigid])
    spread, springs = rod.spread[..., bends] * scales @ allowed, supports[~is_rigid] @ allowed
    (xx, xy), (_, yy) = rod.transformed.bending_stiffness
    weights, rotations, rates = rod.weights[:, None, None], spread[:, :2], spread[:, 3:5]
    elastic = np.tensordot(rates, weights * np.array([[yy, -xy], [-xy, xx]]) @ rates, ((0, 1), (0, 1)))
    elastic += springs.T * stiffnesses[~is_rigid] @ springs
    inverses, vectors = eigh(np.tensordot(rotations, weights * rotations, ((0, 1), (0, 1))), elastic)
    lowest = slice(-1, -len(inverses) // 3, -1)
    return 1 / inverses[lowest], (spread @ vectors[:, lowest]).transpose(2, 0, 1)
