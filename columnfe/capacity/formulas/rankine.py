"""The Rankine-Gordon formula (Adeyemi 1990, 4.1.5 and 4.2).

His constants are handbook values for timber. He applies them to mahogany cased in concrete, 5.3 to 16
widths long, whatever the strengths of the two materials.
"""

import math

from columnfe.capacity.formulas.en1995 import Number

STRESS = 35.0  # MPa
CONSTANT = 1 / 3000
TESTED_LENGTHS = (400 / 75, 1200 / 75)  # over the overall width


def rankine_gordon_load(
    transformed_area: float, length: Number, stress: float = STRESS, constant: float = CONSTANT
) -> Number:
    """sigma A / (1 + K (L / r)^2) (eq. 29), with r that of a square of the area in timber (eq. 31)."""
    radius = math.sqrt(transformed_area / 12)
    return stress * transformed_area / (1 + constant * (length / radius) ** 2)


def rankine_load(squash: Number, euler: Number) -> Number:
    """1 / P = 1 / P_squash + 1 / P_Euler (eq. 27): the same curve from a column's own properties."""
    return 1 / (1 / squash + 1 / euler)
