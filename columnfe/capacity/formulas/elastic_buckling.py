"""The elastic critical loads of a perfect column."""

import math


def euler_load(bending_stiffness: float, effective_length: float) -> float:
    """pi^2 EI / Le^2 (Euler 1744)."""
    return math.pi**2 * bending_stiffness / effective_length**2


def engesser_load(euler: float, shear_stiffness: float) -> float:
    """Euler's load lowered by shear strain: P_E / (1 + P_E / G A_s) (Engesser 1891).

    It is exact for a shear beam under every restraint but fixed-pinned, where it is slightly high.
    """
    return euler / (1 + euler / shear_stiffness)
