"""The benchmarks' structured meshes, and more for the tests alone."""

import numpy as np

from columnfe.cells.boxes import HEX8
from columnfe.validation.elements.grids import CORNERS, box, grid, nodes_at, order_of

__all__ = ["CORNERS", "box", "grid", "nodes_at", "order_of"]

ALL_ELEMENTS = ("hex20r", "hex20", "hex8i", "hex8")
BENDING_ELEMENTS = ("hex20r", "hex20", "hex8i")  # hex8 locks in shear unless its cells are small cubes


def distorted_cube(element, count=3, curved=False):
    """A unit cube whose corner nodes are moved at random, those on its surface within their face."""
    mesh = box(element, (count,) * 3, (1, 1, 1))
    nodes, elements = mesh.nodes, mesh.blocks[0].elements
    movable = (nodes > 0) & (nodes < 1)
    generator = np.random.default_rng(2)
    nodes += movable * generator.uniform(-0.25, 0.25, nodes.shape) / count
    if order_of(element) == 2:
        nodes[elements[:, 8:]] = nodes[elements[:, HEX8.edges]].mean(axis=2)
    if curved:
        nodes += movable * generator.uniform(-0.04, 0.04, nodes.shape) / count
    return mesh


def on_bounding_box(mesh):
    """The nodes on the surface of a mesh that fills a box."""
    gaps = np.minimum(mesh.nodes - mesh.nodes.min(axis=0), mesh.nodes.max(axis=0) - mesh.nodes)
    return np.flatnonzero(gaps.min(axis=1) < 1e-8 * np.ptp(mesh.nodes))
