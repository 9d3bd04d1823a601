"""Points on the plane through a mesh at some height."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from columnfe.arrays import Floats, Integers, Sparse
from columnfe.cells.boxes import HEXAHEDRA, QUAD4, QUAD8
from columnfe.errors import InputError
from columnfe.fem.body import Body

_NUDGE = 1e-7  # of the length, so that a cut between two layers meets only one of them
# (axis, side, 4): a hexahedron's corners on the two faces across each natural axis, in matching order.
_FACES = np.array([[[0, 3, 7, 4], [1, 2, 6, 5]], [[0, 4, 5, 1], [3, 7, 6, 2]], [[0, 1, 2, 3], [4, 5, 6, 7]]])


@dataclass(frozen=True, eq=False, repr=False)
class Cut:
    values: Sparse  # (points, nodes) of the shape functions
    positions: Floats  # (points, 3)
    areas: Floats  # (points,)
    parts: Integers  # (points,) in the order of the mesh's `part_nodes`
    span: tuple[float, float]  # the heights between which the elements lie that touch the plane


def cut_at(body: Body, height: float, *, at_nodes: bool = False) -> Cut:
    """Gauss points, or else points on the elements' edges, where stress is largest. Those have no areas."""
    return body.mesh.cached(("cut", height, at_nodes), lambda: _cut(body, height, at_nodes))


def _cut(body: Body, height: float, at_nodes: bool) -> Cut:
    nodes = body.mesh.nodes
    lowest, highest = nodes[:, 2].min(), nodes[:, 2].max()
    nudge = _NUDGE * (highest - lowest) * (1 if height < highest - 2 * _NUDGE * (highest - lowest) else -1)
    elements, parts = _touching(body, height, abs(nudge))
    count = elements.shape[1]
    rule = QUAD4.rule(3)
    plane = (QUAD4 if count == 8 else QUAD8).nodes.astype(float) if at_nodes else rule.points

    # Each element is cut across the natural axis along which z grows most surely.
    levels = nodes[elements[:, _FACES], 2]
    axes = abs(np.diff(levels, axis=2)).min(axis=(2, 3)).argmax(axis=1)
    below, above = (levels[np.arange(len(axes)), axes] @ QUAD4.shape_functions(plane)[0].T).swapaxes(0, 1)
    owner, point = np.nonzero((below <= height + nudge) != (above <= height + nudge))
    if not len(owner):
        raise InputError(f"has no elements at z = {height:g}", "mesh")
    across = 2 * (height - below[owner, point]) / (above - below)[owner, point] - 1
    across = np.where(abs(across) > 1 - 1e-5, np.sign(across), across)
    natural = np.empty((len(owner), 3))
    order = (axes[owner, None] + np.arange(3)) % 3
    np.put_along_axis(natural, order, np.column_stack([across, plane[point]]), axis=1)

    # In a swept mesh, all elements are cut alike.
    _, firsts, copies = np.unique(natural.round(12) @ [1, np.e, np.pi**2], True, True)
    values, derivatives = (each[copies] for each in HEXAHEDRA[count].shape_functions(natural[firsts]))
    coordinates = nodes[elements[owner]]
    areas = np.zeros(len(owner))
    if not at_nodes:
        jacobians = derivatives @ (coordinates - coordinates[:, :1])
        areas = abs(np.linalg.det(jacobians) / jacobians[np.arange(len(owner)), axes[owner], 2])
        areas *= rule.weights[point]
    values[abs(values) < 1e-13] = 0
    matrix = sparse.csr_array(
        (values.ravel(), elements[owner].ravel(), count * np.arange(len(owner) + 1)), (len(owner), len(nodes))
    )
    matrix.eliminate_zeros()
    return Cut(matrix, matrix @ nodes, areas, parts[owner], (levels.min(initial=height), levels.max()))


def _touching(body: Body, height: float, margin: float) -> tuple[Integers, Integers]:
    """The elements that reach a height, and the part of each."""
    mesh, elements, parts = body.mesh, [], []
    for block in mesh.blocks:
        shapes = mesh.nodes[block.connectivity[:, 0], 2]
        shifts = mesh.nodes[block.connectivity[..., 0], 2] - shapes[:, :1]
        reach = (shapes.min(axis=1, keepdims=True) + shifts <= height + margin) & (
            shapes.max(axis=1, keepdims=True) + shifts >= height - margin
        )
        elements.append(block.connectivity[reach])
        parts.append(np.full(len(elements[-1]), list(mesh.part_nodes).index(block.part)))
    return np.concatenate(elements), np.concatenate(parts)
