"""What the analyses need of a linear back end."""

from typing import Protocol

from columnfe.arrays import Floats
from columnfe.errors import AnalysisError

SOLVERS = ("auto", "layered", "direct", "petsc", "petsc-amg")
SERIAL_SOLVERS = ("layered", "direct")


class LinearSolver(Protocol):
    """The inverse of the stiffness matrix in the unknowns that the constraints leave free."""

    name: str

    def solve(self, forces: Floats) -> Floats:
        """The (unknowns, n) displacements under (unknowns, n) forces."""

    def close(self) -> None:
        """Release what the garbage collector cannot."""


def singular_stiffness() -> AnalysisError:
    return AnalysisError(
        "the stiffness matrix is singular to working precision. Either the mesh has a motion that takes no "
        'energy (with hex20r, refine it or set mesh.element = "hex20"), or its sizes or moduli differ by '
        "too many orders of magnitude (check the units)."
    )
