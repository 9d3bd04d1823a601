"""A few springs added to any back end by the Woodbury identity, so that they cost it no structure."""

import numpy as np

from columnfe.arrays import Floats
from columnfe.fem.constraints import Constraints
from columnfe.fem.joints import Springs
from columnfe.solvers.linear.protocol import LinearSolver


class BracedSolver:
    def __init__(self, unbraced: LinearSolver, braces: Springs, constraints: Constraints) -> None:
        self.name, self._unbraced = unbraced.name, unbraced
        self._pulls = (braces.gaps @ constraints.basis).toarray()
        self._responses = unbraced.solve(np.ascontiguousarray(self._pulls.T))
        self._flexibility = self._pulls @ self._responses + np.diag(1 / braces.stiffness)

    def solve(self, forces: Floats) -> Floats:
        displacements = self._unbraced.solve(forces)
        return displacements - self._responses @ np.linalg.solve(
            self._flexibility, self._pulls @ displacements
        )

    def close(self) -> None:
        self._unbraced.close()
