"""Factors of a given matrix, by MUMPS."""

import numpy as np

from columnfe.arrays import Floats, Sparse
from columnfe.errors import AnalysisError
from columnfe.solvers.communicator import Communicator
from columnfe.solvers.linear.petsc import library


class PetscFactors:
    name = "petsc"

    def __init__(self, matrix: Sparse, communicator: Communicator, *, symmetric: bool = False) -> None:
        petsc, self._communicator = library.load(), communicator
        comm = communicator.comm if communicator.size > 1 else petsc.COMM_SELF
        if not petsc.Sys.hasExternalPackage("mumps"):  # PETSc's own LU does not pivot
            raise AnalysisError(
                "this PETSc has no MUMPS, which an indefinite matrix needs. Use --solver direct."
            )
        self._own = communicator.share(matrix.shape[0])
        rows = matrix[self._own]
        csr = (rows.indptr.astype(petsc.IntType), rows.indices.astype(petsc.IntType), rows.data)
        self._matrix = petsc.Mat().createAIJ((rows.shape,) * 2, csr=csr, comm=comm)
        self._ksp = petsc.KSP().create(comm)
        self._ksp.setType("preonly")
        self._ksp.getPC().setType("cholesky" if symmetric else "lu")  # MUMPS's is L D L^T, with pivoting
        self._ksp.getPC().setFactorSolverType("mumps")
        self._ksp.setOperators(self._matrix)
        self._solution, self._forces = self._matrix.createVecs()
        self.negatives = 0  # eigenvalues, of a symmetric matrix
        if symmetric:
            self._matrix.setOption(petsc.Mat.Option.SYMMETRIC, True)
            self._ksp.getPC().setFactorSetUpSolverType()
            factors = self._ksp.getPC().getFactorMatrix()
            factors.setMumpsIcntl(13, 1)  # ScaLAPACK would not count them
            factors.setMumpsIcntl(14, 100)  # room for pivoting, in per cent
            self._ksp.setUp()
            self.negatives = factors.getMumpsInfog(12)
            factors.destroy()

    def solve(self, forces: Floats) -> Floats:
        found = np.zeros(forces.shape)
        for index, column in enumerate(forces[self._own].T):
            self._forces.setArray(column)
            self._ksp.solve(self._forces, self._solution)
            if self._ksp.getConvergedReason() < 0:
                raise AnalysisError("the matrix is singular")
            found[self._own, index] = self._solution.getArray(readonly=True)
        return self._communicator.sum(found)

    def close(self) -> None:
        for each in (self._solution, self._forces, self._ksp, self._matrix):
            each.destroy()
