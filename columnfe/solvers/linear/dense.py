"""Dense Cholesky factors."""

import numpy as np

from columnfe.arrays import Floats
from columnfe.solvers.linear.protocol import singular_stiffness


def inverse_cholesky(matrix: Floats) -> Floats:
    """The inverse of the lower factor of a symmetric matrix, or of each in a stack.

    With it, a solve is a matrix product, which runs faster than substitution and frees Python's lock.
    """
    try:
        return _invert_lower(np.linalg.cholesky(matrix))
    except np.linalg.LinAlgError:
        raise singular_stiffness() from None


def _invert_lower(factor: Floats) -> Floats:
    """In place. numpy has no triangular routines, and importing scipy's takes longer than most solves."""
    half = factor.shape[-1] // 2
    if half < 16:
        factor[:] = np.linalg.inv(factor.mT).mT  # on an upper triangle, pivoting exchanges no rows
    else:
        first, second = _invert_lower(factor[..., :half, :half]), _invert_lower(factor[..., half:, half:])
        factor[..., half:, :half] = -second @ (factor[..., half:, :half] @ first)
    return factor
