"""A material's strengths along the column."""

import math

from columnfe.models.material import Material

_ACROSS = {"f_c": "f_c90", "f_t": "f_t90", "f_m": "f_t90"}


def axial_strength(material: Material, key: str) -> float | str:
    """The strength "f_c", "f_t" or "f_m" along z, or else the name of the key that the material lacks.

    A metal has f_y for all three. Sloping grain follows Hankinson (EN 1995-1-1, eq. 6.16).
    """
    if material.f_y is not None:
        return material.f_y
    along, across = getattr(material, key), getattr(material, _ACROSS[key])
    slope = round(math.sin(math.radians(material.grain_angle)) ** 2, 12)
    if slope and across is None:
        return _ACROSS[key]
    if slope == 1:
        return across
    if along is None:
        return key
    return along / (along / across * slope + 1 - slope) if slope else along
