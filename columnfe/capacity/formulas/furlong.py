"""Furlong's (1979) curve for a centrically loaded composite column, after Adeyemi 1990, 2.5.3."""

import math

import numpy as np

from columnfe.capacity.formulas.en1995 import Number

CONCRETE_STRENGTH_SHARE = 0.85  # in the peak load P_0 (eq. 1)
CONCRETE_STIFFNESS_SHARE = 0.5  # in EI, for cracking (eq. 3)


def transition_length(peak_load: float, bending_stiffness: float) -> float:
    """The effective length at which Euler's load is half the peak load (eq. 7)."""
    return math.pi * math.sqrt(bending_stiffness / (peak_load / 2))


def furlong_load(peak_load: float, bending_stiffness: float, effective_length: Number) -> Number:
    """A parabola up to the transition length (eq. 8), and Euler's load beyond it (eq. 9)."""
    square = (effective_length / transition_length(peak_load, bending_stiffness)) ** 2
    return peak_load * np.where(square < 1, 1 - square / 2, 1 / (2 * np.maximum(square, 1)))
