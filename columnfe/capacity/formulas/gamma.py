"""The gamma method for pieces that slip on each other (EN 1995-1-1, Annex B, and C.1.2 for columns).

It is exact for a half sine wave between ends that are free to slip. The annex solves two or three pieces
in a row. The same equations, written as a linear system, hold for any number in any arrangement.
"""

import numpy as np

from columnfe.arrays import Floats

ULTIMATE_SHARE = 2 / 3  # K_u / K_ser (eq. 2.1)


def effective_levers(axial_stiffnesses: Floats, levers: Floats, joints: Floats, length: float) -> Floats:
    """gamma_i a_i: each piece's strain at its own centroid, per curvature (eq. B.5 to B.7).

    `levers` run from the section's stiffness centroid. `joints` is the symmetric (pieces, pieces) table of
    shear flow per slip, K / s, and is infinite where two pieces are tied.
    """
    rigid = 1e9 * axial_stiffnesses.max()
    springs = np.minimum(joints * (length / np.pi) ** 2, rigid)
    coupling = np.diag(springs.sum(axis=1)) - springs
    # Solved for what slip takes off each lever, which keeps its digits when joints are rigid.
    return levers - np.linalg.solve(np.diag(axial_stiffnesses) + coupling, axial_stiffnesses * levers)
