"""A model with its constraints resolved and its stiffness factorised."""

from dataclasses import dataclass, replace

import numpy as np

from columnfe.arrays import Floats
from columnfe.fem.constraints import Constraints
from columnfe.fem.geometric_stiffness import GeometricStiffness
from columnfe.fem.model import Model
from columnfe.solvers.communicator import Communicator
from columnfe.solvers.linear.protocol import LinearSolver
from columnfe.solvers.linear.stressed import StressedSolver


@dataclass(frozen=True, eq=False, repr=False)
class System:
    model: Model  # on several ranks, its body is this rank's share
    constraints: Constraints
    solver: LinearSolver
    communicator: Communicator
    geometric_stiffness: GeometricStiffness | None = None

    @property
    def size(self) -> int:
        return len(self.constraints.free)

    def under(self, model: Model) -> "System":
        """The same factors, for a model that differs only in its loads and in its supports' values."""
        constraints = self.constraints if model.boundaries is self.model.boundaries else Constraints(model)
        return replace(self, model=replace(model, body=self.model.body), constraints=constraints)

    def stressed(self, geometric_stiffness: GeometricStiffness) -> "System":
        """With a geometric stiffness added. Solving then raises `Unstable` if that stress buckles it."""
        assert self.geometric_stiffness is None
        basis, reduce = self.constraints.basis, self.constraints.reduce
        solver = StressedSolver(
            self.solver, lambda each: reduce(geometric_stiffness.times(basis @ each)), self.communicator
        )
        return replace(self, solver=solver, geometric_stiffness=geometric_stiffness)

    def internal_forces(self, displacements: Floats) -> Floats:
        forces = self.model.internal_forces(displacements)
        if self.geometric_stiffness is not None:
            forces += self.geometric_stiffness.times(displacements[:, None])[:, 0]
        return forces

    def stiffness_times(self, unknowns: Floats) -> Floats:
        """The product with (unknowns, n) vectors, from the elements and not from the factorisation."""
        basis = self.constraints.basis
        forces = [self.constraints.reduce(self.internal_forces(basis @ vector)) for vector in unknowns.T]
        return np.column_stack(forces)
