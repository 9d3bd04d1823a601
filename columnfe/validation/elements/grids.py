"""Structured hexahedral meshes that owe nothing to gmsh or to the sweep."""

from collections.abc import Callable, Sequence

import numpy as np

from columnfe.arrays import Floats, Integers
from columnfe.cells.boxes import HEX8
from columnfe.meshing.mesh import Block, Mesh

CORNERS = (HEX8.nodes + 1) // 2


def order_of(element: str) -> int:
    return 2 if element.startswith("hex20") else 1


def grid(
    element: str,
    counts: Sequence[int],
    mapping: Callable[[Floats], Floats],
    part_of: Callable[..., str] | None = None,
) -> Mesh:
    """The unit cube in `counts` cells, with its (nodes, 3) points moved by `mapping`.

    `part_of` names the part of a cell from its three indices. Without it, the one part is "solid".
    """
    offsets = 2 * CORNERS
    if order_of(element) == 2:
        offsets = np.vstack([offsets, CORNERS[HEX8.edges].sum(axis=1)])
    cells = np.indices(counts).reshape(3, -1).T
    lattice, inverse = np.unique((2 * cells[:, None] + offsets).reshape(-1, 3), axis=0, return_inverse=True)
    connectivity = inverse.reshape(len(cells), 1, -1)
    parts = np.array([part_of(*cell) if part_of else "solid" for cell in cells])
    blocks = tuple(Block(str(part), element, connectivity[parts == part]) for part in np.unique(parts))
    return Mesh(mapping(lattice / (2 * np.array(counts))), blocks)


def box(
    element: str, counts: Sequence[int], sizes: Sequence[float], origin: Sequence[float] = (0, 0, 0)
) -> Mesh:
    return grid(element, counts, lambda points: points * sizes + origin)


def nodes_at(mesh: Mesh, **coordinates: float) -> Integers:
    """The nodes with all of the given coordinates, as in `nodes_at(mesh, x=0, z=3)`."""
    axes = ["xyz".index(name) for name in coordinates]
    distances = abs(mesh.nodes[:, axes] - list(coordinates.values())).max(axis=1)
    nodes = np.flatnonzero(distances < 1e-8 * np.ptp(mesh.nodes))
    assert len(nodes), f"no node at {coordinates}"
    return nodes
