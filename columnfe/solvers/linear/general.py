"""Factors of a given matrix that may be indefinite or unsymmetric, as a tangent is past a peak."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from columnfe.arrays import Floats, Sparse
from columnfe.errors import AnalysisError
from columnfe.solvers.communicator import Communicator
from columnfe.solvers.linear.protocol import LinearSolver


@contextmanager
def factorised_matrix(
    matrix: Sparse, solver: str = "auto", communicator: Communicator | None = None
) -> Iterator[LinearSolver]:
    """LU with pivoting: PETSc's if it is asked for or there are several ranks, and otherwise SuperLU's.

    Every rank gives the whole matrix, and gets whole solutions.
    """
    communicator = communicator or Communicator()
    factors: LinearSolver
    if solver.startswith("petsc") or communicator.size > 1:
        from columnfe.solvers.linear.petsc.factors import PetscFactors

        factors = PetscFactors(sparse.csr_array(matrix), communicator)
    else:
        factors = _SuperLU(matrix)
    with closing(factors):
        yield factors


class _SuperLU:
    name = "direct"

    def __init__(self, matrix: Sparse) -> None:
        try:  # a finite element pattern is symmetric, and a mild threshold keeps its ordering
            self._factors = splu(sparse.csc_array(matrix), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.01)
        except RuntimeError:
            raise AnalysisError("the matrix is singular") from None

    def solve(self, forces: Floats) -> Floats:
        return np.asarray(self._factors.solve(forces))

    def close(self) -> None:
        """Nothing lives outside Python."""
