"""The tangent-modulus (Euler-Engesser) theory of a straight column, and a formula fitted to its curve.

Jimoh, eq. 2 and 3, for one material; Adeyemi 1990, eq. 4 and 5, for several that share one strain.
"""

import numpy as np

from columnfe.arrays import Floats


def critical_lengths(forces: Floats, tangent_stiffnesses: Floats) -> Floats:
    """pi sqrt(E_t I / P): the effective length that bifurcates at each force.

    With stresses and tangent moduli in their place, it is the slenderness L / r.
    """
    return np.pi * np.sqrt(np.maximum(tangent_stiffnesses, 0) / forces)


def tangent_modulus_load(forces: Floats, lengths: Floats, effective_lengths: Floats) -> Floats:
    """The force at which a column first bifurcates, from `critical_lengths` at rising strains.

    A column longer than the first of these is elastic. One shorter than the last reaches the last force.
    """
    shortest = np.minimum.accumulate(lengths)
    reached = np.maximum.accumulate(forces)
    elastic = forces[0] * (lengths[0] / np.maximum(effective_lengths, lengths[0])) ** 2
    inelastic = np.interp(-effective_lengths, -shortest, reached)
    return np.where(effective_lengths > lengths[0], elastic, inelastic)


def fit_column_formula(slenderness: Floats, stresses: Floats, intercept: float) -> Floats:
    """The least-squares cubic in L / r through a stub's stress, in rising powers, as Jimoh's eq. 6."""
    scale = slenderness.max()
    powers = np.arange(1, 4)
    fitted = np.linalg.lstsq((slenderness[:, None] / scale) ** powers, stresses - intercept)[0]
    return np.append(intercept, fitted / scale**powers)
