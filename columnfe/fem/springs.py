"""Linear springs: in a joint between two faces, or between the model and the ground."""

from dataclasses import dataclass

from scipy import sparse

from columnfe.arrays import Floats, Sparse


@dataclass(frozen=True, eq=False, repr=False)
class Springs:
    """Each stretches by its row of `gaps` times the displacements, plus its `initial` stretch."""

    name: str
    gaps: Sparse  # (springs, model size)
    stiffness: Floats  # (springs,)
    initial: Floats | float = 0.0
    repeats: bool = False  # whether the rows run layer by layer of a swept mesh, alike in each

    def resistance(self) -> Sparse:
        """(springs, model size): each one's tension per displacement."""
        return sparse.diags_array(self.stiffness) @ self.gaps

    def matrix(self) -> Sparse:
        return (self.gaps.T @ self.resistance()).tocsr()

    def tensions(self, displacements: Floats) -> Floats:
        return self.stiffness * (self.gaps @ displacements + self.initial)

    def times(self, displacements: Floats) -> Floats:
        """The stiffness matrix times one vector."""
        return self.gaps.T @ (self.stiffness * (self.gaps @ displacements))
