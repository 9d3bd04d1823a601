"""One rank's rows of the stiffness matrix."""

import numpy as np
from scipy import sparse

from columnfe.arrays import Floats, Integers, Sparse, node_dofs
from columnfe.fem.assembly import assemble
from columnfe.fem.body import ElementBlock
from columnfe.fem.constraints import Constraints
from columnfe.fem.model import Model
from columnfe.solvers.communicator import Communicator

_NODES_PER_PASS = 10_000  # bounds the memory of assembly


class RowLayout:
    """The unknowns in whole triples, as multigrid needs them, split evenly between the ranks.

    Where a triple has a constrained member, an identity row stands in for it.
    """

    def __init__(self, constraints: Constraints, communicator: Communicator) -> None:
        triples = np.unique(constraints.free // 3)
        self.dofs = node_dofs(triples)  # of the model, for each row
        self.places = np.searchsorted(self.dofs, constraints.free)  # the row of each unknown
        own = communicator.share(len(triples))
        self.own = slice(3 * own.start, 3 * own.stop)
        self.is_stand_in = np.ones(len(self.dofs), dtype=bool)
        self.is_stand_in[self.places] = False

    def rigid_motions(self, model: Model) -> Floats:
        """(own rows, 6), about the middle of the model."""
        motions = model.rigid_motions(self.dofs[self.own], model.body.mesh.nodes.mean(axis=0))
        return motions * ~self.is_stand_in[self.own, None]


def own_rows(model: Model, constraints: Constraints, layout: RowLayout, upper: bool) -> Sparse:
    """(own rows, all rows) of the reduced stiffness, from only the elements that touch them.

    With `upper`, the entries below the diagonal are left out.
    """
    basis, size = constraints.basis, len(layout.dofs)
    basis = sparse.csr_array(
        (basis.data, layout.places[basis.indices], basis.indptr), shape=(model.size, size)
    )
    by_row = basis.T.tocsr()
    passes = [sparse.csr_array((0, size))]
    for start in range(layout.own.start, layout.own.stop, 3 * _NODES_PER_PASS):
        rows = slice(start, min(start + 3 * _NODES_PER_PASS, layout.own.stop))
        touched = np.zeros(model.size // 3, dtype=bool)
        touched[by_row[rows].indices // 3] = True
        groups = [group for block in model.body.blocks if (group := _touching(block, touched))]
        matrix = by_row[rows] @ assemble(groups, model.size)
        for springs in model.springs:
            matrix += by_row[rows] @ springs.gaps.T @ springs.resistance()
        matrix = matrix @ basis
        matrix += sparse.diags_array(
            layout.is_stand_in[rows].astype(float), offsets=start, shape=matrix.shape
        )
        passes.append(sparse.triu(matrix, k=start, format="csr") if upper else matrix)
    matrix = sparse.vstack(passes, format="csr")
    matrix.sort_indices()
    return matrix


def _touching(block: ElementBlock, touched: np.ndarray) -> tuple[Integers, Floats] | None:
    """The connectivity and matrices of the shapes and copies among which an element has a touched node."""
    hit = np.asarray(touched[block.block.connectivity].any(axis=2))
    if not hit.any():
        return None
    chosen = block.subset(hit.any(axis=1), hit.any(axis=0))
    return chosen.block.connectivity, chosen.stiffness()
