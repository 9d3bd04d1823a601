"""The exact geometry of a rod's sections, with first and second derivatives.

A section has nine variables: its rotations about x, the new y and the new z; their rates along the length;
the shortening strain; and two shear angles. Shear tilts the axis against the section, after Engesser.
"""

import numpy as np

from columnfe.arrays import Floats

VARIABLES = 9
ROTATIONS, RATES, STRAINS = slice(0, 3), slice(3, 6), slice(6, 9)
# The rows of `SectionMotion.places`: the rotations, the axis's rate, and three points' offsets.
PLACES = 5
ROTATION, AXIS, CENTROID, LOAD_POINT, MASS_CENTRE = range(PLACES)

_BEFORE = np.triu(np.ones((3, 3)), 1)
_SKEW = np.cross(np.eye(3)[:, None], np.eye(3)).reshape(3, 9)  # v @ _SKEW: rows are v x e_x, v x e_y, v x e_z


class SectionMotion:
    """Of (n, 9) variables. Loads and supports are linear in `places`, (n, 5, 3)."""

    def __init__(self, variables: Floats, offsets: Floats) -> None:
        count = len(variables)
        first, second, third = (_about(axis, variables[:, axis]) for axis in range(3))
        partly = first @ second
        self._rotation = partly @ third
        self._axes = np.stack([first[:, :, 0], partly[:, :, 1], partly[:, :, 2]], axis=1)  # of the rotations
        self._crossing = (self._axes @ _SKEW).reshape(count, 3, 3, 3)  # v @ this[:, c] = axis c x v
        self._rates = variables[:, RATES]
        # [c, b]: how axis b changes with rotation c, as the section sees it.
        self._swings = -(self._axes[:, None] @ self._crossing) * _BEFORE.T[..., None]
        self._spins = (self._rates[:, None, None] @ self._swings)[:, :, 0]
        self.curvature_slopes: Floats = np.concatenate([self._spins, self._axes], axis=1) @ self._rotation
        self.curvatures: Floats = (self._rates[:, None] @ self.curvature_slopes[:, RATES])[:, 0]

        self._stretch, self._shears = 1 - variables[:, 6], variables[:, 7:]
        tilt = np.column_stack([self._shears, 1 - (self._shears**2).sum(axis=1) / 2])
        self._tilt_slopes = np.concatenate([np.tile(np.eye(2), (count, 1, 1)), -self._shears[..., None]], 2)
        own = np.concatenate([(self._stretch[:, None] * tilt)[:, None], np.tile(offsets, (count, 1, 1))], 1)
        vectors = own @ self._rotation.mT
        self.places: Floats = np.concatenate([variables[:, None, ROTATIONS], vectors], axis=1)
        self.place_slopes: Floats = np.zeros((count, VARIABLES, PLACES, 3))
        self.place_slopes[:, ROTATIONS, ROTATION] = np.eye(3)
        self.place_slopes[:, ROTATIONS, AXIS:] = vectors[:, None] @ self._crossing
        by_strains = np.concatenate([-tilt[:, None], self._stretch[:, None, None] * self._tilt_slopes], 1)
        self.place_slopes[:, STRAINS, AXIS] = by_strains @ self._rotation.mT

    def stiffness(self, moments: Floats, forces: Floats) -> Floats:
        """The (n, 9, 9) second derivatives of moments . curvatures - forces . places."""
        upper = np.zeros((len(moments), VARIABLES, VARIABLES))
        moment = (self._rotation @ moments[..., None])[:, None]
        upper[:, ROTATIONS, RATES] = (self._swings @ moment)[..., 0]
        bending = self._spins @ -(self._crossing @ moment)[..., 0].mT
        pulls = (forces[:, None, AXIS:] @ self._crossing.mT).reshape(len(forces), 3, -1)  # force x axis
        work = pulls @ self.place_slopes[:, ROTATIONS, AXIS:].reshape(pulls.shape).mT
        upper[:, ROTATIONS, ROTATIONS] = np.triu(bending - work)
        upper[:, ROTATIONS, STRAINS] = -pulls[..., :3] @ self.place_slopes[:, STRAINS, AXIS].mT
        force = (forces[:, AXIS, None] @ self._rotation)[:, 0]
        upper[:, 6, 7:] = (self._tilt_slopes @ force[..., None])[..., 0]
        upper[:, 7, 7] = upper[:, 8, 8] = self._stretch * force[:, 2]
        return upper + upper.mT * (1 - np.eye(VARIABLES))


def _about(axis: int, angles: Floats) -> Floats:
    matrices = np.zeros((len(angles), 3, 3))
    one, other = (axis + 1) % 3, (axis + 2) % 3
    matrices[:, axis, axis] = 1
    matrices[:, one, one] = matrices[:, other, other] = np.cos(angles)
    matrices[:, other, one] = np.sin(angles)
    matrices[:, one, other] = -matrices[:, other, one]
    return matrices
