"""Recognising ties that are the same in every layer of a swept mesh."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from columnfe.arrays import Integers, Sparse
from columnfe.meshing.mesh import Mesh, Sweep, Ties
from columnfe.meshing.sweep import _ties as repeated_ties

_SAME_WEIGHT = 1e-4  # the round-off of a long mesh's coordinates, over the length of a short element


def with_ties(mesh: Mesh, ties: Ties, places: Integers) -> Mesh | None:
    """The mesh with the ties, if they repeat. `places` has the mesh's node for each of the ties' own."""
    sweep, size, entries = mesh.sweep, len(mesh.nodes), ties.weights.tocoo()
    assert sweep is not None
    dependent, columns = places[ties.dependent], places[entries.col]
    if (dependent < 0).any() or (columns < 0).any():
        return None
    given = sparse.csr_array((entries.data, (dependent[entries.row], columns)), shape=(size, size))
    layer_ties = _first_layer(given, np.sort(dependent[dependent < sweep.stride]), sweep)
    sweep = replace(sweep, layer_ties=layer_ties)
    whole = repeated_ties(sweep, size)
    if whole is None or not np.array_equal(whole.dependent, np.sort(dependent)):
        return None
    if not abs(whole.weights - given[whole.dependent]).max() <= _SAME_WEIGHT:
        return None
    return replace(mesh, ties=whole, sweep=sweep)


def _first_layer(given: Sparse, dependent: Integers, sweep: Sweep) -> Ties:
    """The ties of layer 0 as the solver needs them: each plane by itself, and the same seen upside down."""
    plane, stride = sweep.plane_nodes, sweep.stride
    on_plane, between = dependent[dependent < plane], dependent[dependent >= plane]
    flat, middle = given[on_plane][:, :plane], given[between]
    from_planes = (middle[:, :plane] + middle[:, stride : stride + plane]) / 2
    weights = sparse.block_array(
        [[flat, None, None], [from_planes, middle[:, plane:stride], from_planes], [None, None, flat]],
        format="csr",
    )
    sums = weights.sum(axis=1)  # made whole again after the weights below the drop tolerance
    weights = sparse.diags_array(1 / np.where(abs(sums - 1) < _SAME_WEIGHT, sums, 1)) @ weights
    return Ties(np.concatenate([dependent, on_plane + stride]), sparse.csr_array(weights))
