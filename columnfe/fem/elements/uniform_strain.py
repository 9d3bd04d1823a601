"""The eight-node hexahedron with one point, Abaqus's C3D8R (Flanagan and Belytschko 1981)."""

import numpy as np

from columnfe.arrays import Floats
from columnfe.cells.boxes import HEX8
from columnfe.cells.reference import Rule
from columnfe.fem.elements.element import Element, Kinematics
from columnfe.fem.elements.isoparametric import isoparametric, strain_matrices

HOURGLASS_SHARE = 0.005  # of the shear modulus, as in Abaqus
_XI, _ETA, _ZETA = HEX8.nodes.T
_PATTERNS = np.array([_ETA * _ZETA, _ZETA * _XI, _XI * _ETA, _XI * _ETA * _ZETA])


def uniform_strain(coordinates: Floats, _rule: Rule, elasticity: Floats) -> Kinematics:
    """The strain is the element's mean, and a spring resists each hourglass pattern.

    A pattern's amplitude is measured so that no linear field has any. Its spring is HOURGLASS_SHARE times
    the shear modulus, the volume, and the sum of the squared mean gradients.
    """
    full = isoparametric(coordinates, HEX8.rule(2), elasticity)
    volumes = full.volumes.sum(axis=1)
    gradients = np.einsum("ep,epin->ein", full.volumes / volumes[:, None], full.gradients)
    amplitudes = (_PATTERNS - _PATTERNS @ (coordinates - coordinates[:, :1]) @ gradients) / 8
    springs = HOURGLASS_SHARE * _shear_modulus(elasticity) * volumes * (gradients**2).sum(axis=(1, 2))
    hourglass = np.kron(springs[:, None, None] * (amplitudes.mT @ amplitudes), np.eye(3))
    return Kinematics(volumes[:, None], gradients[:, None], strain_matrices(gradients[:, None]), hourglass)


def _shear_modulus(elasticity: Floats) -> Floats:
    """The mean over all directions (Voigt's), which does not depend on how the material is rotated."""
    normal = np.trace(elasticity[..., :3, :3], axis1=-2, axis2=-1)
    crossed = (elasticity[..., :3, :3].sum(axis=(-2, -1)) - normal) / 2
    return np.ravel(normal - crossed + 3 * np.trace(elasticity[..., 3:, 3:], axis1=-2, axis2=-1)) / 15


ELEMENTS = (Element("hex8r", "C3D8R", HEX8, 1, uniform_strain),)
