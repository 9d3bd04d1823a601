"""The axial force at which a check is just met."""

from collections.abc import Callable

import numpy as np

from columnfe.arrays import Floats

_POINTS, _ROUNDS, _CLOSE = 33, 8, 1e-4


def limiting_force(utilisation: Callable[[Floats], Floats], largest: float) -> float:
    """Where a utilisation first passes 1, between no force and `largest`. Zero if it starts above 1."""
    low, high = 0.0, largest
    for _ in range(_ROUNDS):
        forces = np.linspace(low, high, _POINTS)
        ratios = utilisation(forces)
        if not (over := np.flatnonzero(ratios > 1)).size:
            return high
        if over[0] == 0:
            return low
        (low, high), (below, above) = forces[over[0] - 1 : over[0] + 1], ratios[over[0] - 1 : over[0] + 1]
        if high - low < _CLOSE * high:
            break
    return float(low + (high - low) * (1 - below) / (above - below))
