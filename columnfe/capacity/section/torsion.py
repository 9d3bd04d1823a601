"""Saint-Venant torsion constants of solid shapes."""

from typing import Any

import numpy as np


def rectangle_torsion_constant(width: Any, depth: Any) -> Any:
    """a b^3 (1/3 - 0.21 (b/a) (1 - (b/a)^4 / 12)), with b the shorter side (Roark)."""
    long, short = np.maximum(width, depth), np.minimum(width, depth)
    ratio = short / long
    return long * short**3 * (1 / 3 - 0.21 * ratio * (1 - ratio**4 / 12))


def strip_torsion_constant(area: float, perimeter: float) -> float:
    """4 A^3 / (3 P^2): b t^3 / 3 for a thin open shape, and too low for a stout or a hollow one."""
    return 4 * area**3 / (3 * perimeter**2)
