"""Small operations on ties and their sparse weights."""

import numpy as np
from scipy import sparse

from columnfe.arrays import Floats, Integers, Mask, Sparse
from columnfe.meshing.mesh import Ties


def spread(leaders: Integers, weights: Floats, count: int) -> Sparse:
    """(rows, count) from (rows, n) weights on (rows, n) nodes, of which -1 is none."""
    rows, columns = np.nonzero((leaders >= 0) & (abs(weights) > 1e-14))
    return sparse.csr_array(
        (weights[rows, columns], (rows, leaders[rows, columns])), shape=(len(leaders), count)
    )


def is_single(ties: Ties) -> Mask:
    """Whether each node follows just one other."""
    return np.diff(ties.weights.indptr) == 1


def chosen(ties: Ties, rows: Mask) -> Ties:
    return Ties(ties.dependent[rows], ties.weights[np.flatnonzero(rows)])


def joined(pieces: list[Ties], count: int) -> Ties:
    return Ties(
        np.concatenate([np.zeros(0, dtype=np.int64), *(each.dependent for each in pieces)]),
        sparse.vstack([sparse.csr_array((0, count)), *(each.weights for each in pieces)], format="csr"),
    )


def above_drop_tolerance(weights: Sparse) -> Sparse:
    """Rounding would make a node that follows one other seem to follow several."""
    weights = sparse.csr_array(weights)
    weights.data[abs(weights.data) < 1e-11] = 0
    weights.eliminate_zeros()
    return weights
