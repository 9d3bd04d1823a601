"""Some families of a swept body's unknowns, factorised and solved as one batch."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from columnfe.arrays import Floats, Sparse
from columnfe.solvers.linear.layered.chain import Chain, Layering, LevelSize


class FamilyBatch:
    """In small models the calls cost more than their arithmetic, so families share them.

    A batch's families are padded to one size with unknowns that nothing couples to.
    """

    def __init__(
        self,
        bases: Sequence[tuple[Sparse, Sparse]],
        tied: Sparse,
        layers: Sequence[Sparse],
        layering: Layering,
    ) -> None:
        """`bases` has each family's basis for a plane and for a mid-level. `tied` spreads the independent
        mid-level, lower and upper unknowns over a layer, and `layers` has the stiffness of each kind."""
        planes, self._plane = _padded([plane for plane, _ in bases])
        middles, middle = _padded([middle for _, middle in bases])
        self._count = len(bases)
        self._planes = sparse.hstack(planes, format="csr").T
        self._basis = sparse.hstack(
            [sparse.block_diag(pair) for pair in zip(planes, middles, strict=True)], "csr"
        )
        self._transpose = self._basis.T.tocsr()
        spreads = [
            tied @ sparse.block_diag([middle, plane, plane], format="csr")
            for plane, middle in zip(planes, middles, strict=True)
        ]
        dense = (_projected(layer, spreads) for layer in layers)
        self.chain = Chain(dense, (self._plane, middle), layering)

    def end_map(self, ends: Sequence[Floats]) -> Floats:
        """(families, both end planes, n), from the (plane unknowns, n) values on each end plane."""
        shape = (self._count, self._plane.whole, ends[0].shape[1])
        return np.concatenate([(self._planes @ end).reshape(shape) for end in ends], axis=1)

    def condense(self, forces: Floats, end_map: Floats) -> tuple[Floats, Floats]:
        """Carry (unknowns of a level, levels, n) forces to the ends.

        Returns the state that `expand` needs, and the forces on the unknowns of `end_map`.
        """
        size, levels, count = forces.shape
        by_family = (self._transpose @ forces.reshape(size, -1)).reshape(self._count, -1, levels * count)
        values = np.ascontiguousarray(by_family.mT).reshape(self._count, levels, count, -1)
        planes = values[..., : self._plane.whole]
        self.chain.condense(planes, values[..., self._plane.whole :])
        on_ends = np.concatenate([planes[:, 0], planes[:, -1]], axis=2)
        return values, (on_ends @ end_map).sum(axis=0).T

    def expand(self, values: Floats, on_ends: Floats) -> Floats:
        """The (unknowns of a level, levels times n) displacements, given those of both end planes."""
        _, levels, count, size = values.shape
        planes = values[..., : self._plane.whole]
        planes[:, 0], planes[:, -1] = (
            on_ends.mT[..., : self._plane.whole],
            on_ends.mT[..., self._plane.whole :],
        )
        self.chain.expand(planes, values[..., self._plane.whole :])
        by_family = np.ascontiguousarray(values.reshape(self._count, -1, size).mT)
        return self._basis @ by_family.reshape(-1, levels * count)


def _padded(bases: Sequence[Sparse]) -> tuple[list[Sparse], LevelSize]:
    """The bases with empty columns after their sideways and after their axial ones, up to a common size."""
    axial = [len(np.unique(basis[2::3].indices)) for basis in bases]
    sideways = [basis.shape[1] - count for basis, count in zip(bases, axial, strict=True)]
    size = LevelSize(max(sideways), max(sideways) + max(axial))
    padded = []
    for basis, count in zip(bases, sideways, strict=True):
        columns = basis.indices + (size.sideways - count) * (basis.indices >= count)
        padded.append(
            sparse.csr_array((basis.data, columns, basis.indptr), shape=(basis.shape[0], size.whole))
        )
    return padded, size


def _projected(layer: Sparse, spreads: Sequence[Sparse]) -> Floats:
    """(families, n, n): a layer's stiffness within each family."""
    size = spreads[0].shape[1]
    dense = np.empty((len(spreads), size, size))
    for matrix, spread in zip(dense, spreads, strict=True):
        (spread.T.tocsr() @ layer @ spread).toarray(out=matrix)
        padding = np.flatnonzero(matrix.diagonal() == 0)
        matrix[padding, padding] = 1
    return dense
