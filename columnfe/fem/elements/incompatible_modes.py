"""The eight-node hexahedron with 13 incompatible modes, Abaqus's C3D8I (after Simo and Rifai 1990)."""

from dataclasses import replace

import numpy as np

from columnfe.arrays import Floats
from columnfe.cells.boxes import HEX8
from columnfe.cells.reference import Rule
from columnfe.fem.elements.element import Element, Kinematics
from columnfe.fem.elements.isoparametric import energy_product, isoparametric, strain_matrices


def incompatible_modes(coordinates: Floats, rule: Rule, elasticity: Floats) -> Kinematics:
    """Add nine bending and four volumetric strain modes, and condense them out."""
    plain = isoparametric(coordinates, rule, elasticity)
    modes = _modes(coordinates, rule, plain.volumes)
    return replace(plain, strains=_condensed(plain.strains, modes, elasticity, plain.volumes), modes=modes)


def unrelieved(eigenstrains: Floats, coordinates: Floats, rule: Rule, elasticity: Floats) -> Floats:
    """(elements, copies, points, 6) eigenstrains, less what the modes take up without any node moving."""
    volumes = np.linalg.det(rule.derivatives @ coordinates[:, None]) * rule.weights
    modes = _modes(coordinates, rule, volumes)
    return np.moveaxis(_condensed(np.moveaxis(eigenstrains, 1, -1), modes, elasticity, volumes), -1, 1)


def _condensed(strains: Floats, modes: Floats, elasticity: Floats, volumes: Floats) -> Floats:
    amplitudes = np.linalg.solve(
        energy_product(modes, elasticity, modes, volumes), energy_product(modes, elasticity, strains, volumes)
    )
    return strains - modes @ amplitudes[:, None]


def _modes(coordinates: Floats, rule: Rule, volumes: Floats) -> Floats:
    """(elements, points, 6, 13) strains."""
    centre_jacobians = HEX8.rule(1).derivatives @ coordinates[:, None]
    bending = strain_matrices(np.linalg.inv(centre_jacobians) * rule.points[:, None, :])
    xi, eta, zeta = rule.points.T
    volumetric = np.zeros((*volumes.shape, 6, 4))
    volumetric[:, :, :3] = np.column_stack([xi * eta, xi * zeta, eta * zeta, xi * eta * zeta])[:, None]
    # With det J0 / det J each mode integrates to zero in any shape, which the patch test needs.
    scale = np.linalg.det(centre_jacobians) * rule.weights / volumes
    return np.concatenate([bending, volumetric], axis=3) * scale[:, :, None, None]


ELEMENTS = (Element("hex8i", "C3D8I", HEX8, 2, incompatible_modes),)
