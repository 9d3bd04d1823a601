"""The eight-node B-bar hexahedron, Abaqus's C3D8 (Hughes 1980)."""

from dataclasses import replace

import numpy as np

from columnfe.arrays import Floats
from columnfe.cells.boxes import HEX8
from columnfe.cells.reference import Rule
from columnfe.fem.elements.element import Element, Kinematics
from columnfe.fem.elements.isoparametric import isoparametric


def mean_dilatation(coordinates: Floats, rule: Rule, elasticity: Floats) -> Kinematics:
    """Replace each point's change of volume by the element's mean."""
    plain = isoparametric(coordinates, rule, elasticity)
    dilatation = plain.strains[:, :, :3].sum(axis=2)
    mean = np.einsum("ep,epd->ed", plain.volumes / plain.volumes.sum(axis=1, keepdims=True), dilatation)
    strains = plain.strains.copy()
    strains[:, :, :3] += (mean[:, None] - dilatation)[:, :, None] / 3
    return replace(plain, strains=strains, has_mean_dilatation=True)


ELEMENTS = (Element("hex8", "C3D8", HEX8, 2, mean_dilatation),)
