"""The hexahedra of a mesh file, and the part of each."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from columnfe.arrays import Floats, Integers
from columnfe.cells.hexahedra import in_standard_order
from columnfe.errors import InputError
from columnfe.models.solids.formats import open_mesh
from columnfe.models.solids.groups import find_groups, owned

# The nodes that are kept: the first twenty of a Lagrange element are those of a serendipity one.
_KEPT_NODES = {8: 8, 20: 20, 27: 20}


def read_hexahedra(path: Path, parts: Sequence[str]) -> tuple[Floats, Integers, Integers]:
    """The (nodes, 3) points, the (elements, 8 or 20) nodes, and each element's place in `parts`."""
    mesh = open_mesh(path)
    solid = [index for index, cells in enumerate(mesh.cells) if cells.dim == 3]
    blocks = [mesh.cells[index] for index in solid]
    if others := [cells for cells in blocks if not _kept_nodes(cells)]:
        count = sum(len(cells) for cells in others if cells.type == others[0].type)
        raise InputError(
            f"{path.name} has {count} cells of the type {others[0].type!r}, and only hexahedra of 8, 20 or "
            "27 nodes can be used. In gmsh, extrude a recombined surface with Layers and Recombine",
            "file",
        )
    if not sum(map(len, blocks)):
        raise InputError(
            f"{path.name} has no solid elements. Mesh it in 3D. gmsh saves only the physical groups, if "
            "there are any, so each part needs a Physical Volume",
            "file",
        )
    if len(set(map(_kept_nodes, blocks))) > 1:
        raise InputError(f"{path.name} mixes linear and quadratic hexahedra", "file")
    elements = np.concatenate([cells.data[:, : _kept_nodes(cells)] for cells in blocks]).astype(np.int64)
    points = np.asarray(mesh.points, dtype=float)
    if points.shape[1:] != (3,) or elements.min() < 0 or elements.max() >= len(points):
        raise InputError(f"{path.name} is damaged: its elements use nodes that it does not have", "file")
    if not (abs(points[elements]) < 1e12).all():
        raise InputError(f"{path.name} is damaged: some coordinates are not usable numbers", "file")
    distinct, owners = owned(points, elements, find_groups(mesh, solid, parts), parts)
    return points, in_standard_order(points, distinct), owners


def _kept_nodes(cells: Any) -> int | None:
    return _KEPT_NODES.get(cells.data.shape[1]) if "hexahedron" in cells.type.lower() else None
