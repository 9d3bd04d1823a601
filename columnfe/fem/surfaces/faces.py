"""The faces of hexahedra. Face 6 e + s is side s of element e, where Abaqus's S1 is 0."""

from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats, Integers
from columnfe.cells.boxes import HEX8, HEX20, QUAD4, QUAD8
from columnfe.cells.reference import Rule

# (4, 8): the bilinear shape functions as sums of the quadratic ones.
_BILINEAR = QUAD4.shape_functions(QUAD8.nodes)[0].T


def face_nodes(elements: Integers, faces: Integers) -> Integers:
    """(faces, 8) for (elements, 20) nodes. Both are filled up with -1 for eight-node elements."""
    return elements[faces[:, None] // 6, HEX20.faces[faces % 6]]


def free_faces(elements: Integers) -> Integers:
    """The faces that belong to one element only."""
    corners = np.sort(elements[:, HEX8.faces].reshape(-1, 4), axis=1)
    order = np.lexsort(corners.T)
    differs = abs(np.diff(corners[order], axis=0, prepend=-1, append=-1)).sum(axis=1) > 0
    return np.sort(order[differs[:-1] & differs[1:]])


class FacePoints(NamedTuple):
    """Points on a batch of faces. A four-node face's last four functions are zero."""

    values: Floats  # (faces, points, 8) of the shape functions
    derivatives: Floats  # (faces, points, 2, 8)
    positions: Floats  # (faces, points, 3)
    tangents: Floats  # (faces, points, 2, 3)

    @property
    def normals(self) -> Floats:
        """(faces, points, 3) outward, as long as the area per natural area."""
        return np.cross(self.tangents[..., 0, :], self.tangents[..., 1, :])

    @property
    def stretch(self) -> Floats:
        """(faces, points) area per natural area."""
        return np.linalg.norm(self.normals, axis=-1)


def face_points(nodes: Floats, faces: Integers, natural: Floats | Integers) -> FacePoints:
    """For the (faces, 8) nodes of faces, at natural coordinates (points, 2) or (faces, points, 2)."""
    values, derivatives = QUAD8.shape_functions(natural.reshape(-1, 2))
    functions = np.concatenate([values[:, None], derivatives], axis=1).reshape(*natural.shape[:-1], 3, 8)
    bilinear = np.concatenate([functions @ _BILINEAR.T, np.zeros_like(functions[..., :4])], axis=-1)
    functions = np.where((faces[:, 4] < 0)[:, None, None, None], bilinear, functions)
    coordinates = nodes[faces]
    mapped = functions @ (coordinates - coordinates[:, :1])[:, None]
    positions = mapped[:, :, 0] + coordinates[:, :1]
    return FacePoints(functions[:, :, 0], functions[:, :, 1:], positions, mapped[:, :, 1:])


def face_rule() -> Rule:
    return QUAD8.rule(3)


def nodal_areas(nodes: Floats, faces: Integers) -> Floats:
    """(faces, 8): the integral of each shape function. It is negative at a quadratic face's corners."""
    at = face_points(nodes, faces, face_rule().points)
    return np.einsum("fp,fpn->fn", at.stretch * face_rule().weights, at.values)
