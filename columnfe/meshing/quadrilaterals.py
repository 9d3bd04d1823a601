"""Gauss points in the eight-node cells of a section."""

from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats
from columnfe.cells.boxes import QUAD8


class GaussPoints(NamedTuple):
    positions: Floats  # (cells, points, 2)
    areas: Floats  # (cells, points)
    shapes: Floats  # (points, 8)
    slopes: Floats  # (points, 2, 8): of the shapes, along the cell's own two directions
    jacobians: Floats  # (cells, points, 2, 2)


def gauss_points(nodes: Floats, strips: tuple[int, int]) -> GaussPoints:
    """Two by two points in each of the pieces into which the strips cut (cells, 8, 2) cells."""
    pair = np.array([-1, 1]) / np.sqrt(3)
    lines = [((2 * np.arange(count)[:, None] + 1 + pair) / count - 1).ravel() for count in strips]
    local = np.stack(np.meshgrid(*lines), axis=-1).reshape(-1, 2)
    shapes, slopes = QUAD8.shape_functions(local)
    jacobians = slopes @ nodes[:, None]
    areas = abs(np.linalg.det(jacobians)) / (strips[0] * strips[1])
    return GaussPoints(shapes @ nodes, areas, shapes, slopes, jacobians)
