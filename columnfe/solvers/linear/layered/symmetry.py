"""Splitting a section's unknowns by its mirror planes.

A section with two mirror planes has four families of displacement, each even or odd about each plane,
and the stiffness couples no two of them. Loads and end supports need no symmetry.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np
from scipy import sparse

from columnfe.arrays import Floats, Integers, Sparse, node_dofs, stress_rotation
from columnfe.fem.body import Body, ElementBlock
from columnfe.meshing.mesh import Sweep

_SAME = 1e-9


def independent_nodes(sweep: Sweep) -> tuple[Integers, Integers]:
    """The nodes of plane 0, and those of the first mid-level, that no tie makes dependent."""
    nodes = np.setdiff1d(np.arange(sweep.stride), sweep.layer_ties.dependent)
    return nodes[nodes < sweep.plane_nodes], nodes[nodes >= sweep.plane_nodes]


def mirror_points(body: Body, sweep: Sweep, apart: bool) -> Floats:
    """x and y of the first layer's nodes, about the middle of the section and in units of its size.

    The two sides of a joint coincide. With `apart`, each node moves a little into its own elements.
    """
    points = body.mesh.nodes[: sweep.stride + sweep.plane_nodes, :2]
    points = (points - (points.min(axis=0) + points.max(axis=0)) / 2) / np.ptp(points, axis=0)
    if not apart:
        return points
    pulls = np.zeros(points.shape)
    for block in _first_layer(body, sweep):
        cells = block.block.connectivity[:, 0]
        np.add.at(pulls, cells, points[cells].mean(axis=1, keepdims=True) - points[cells])
    return points + 0.01 * pulls


def _first_layer(body: Body, sweep: Sweep) -> list[ElementBlock]:
    return [block for block in body.blocks if sweep.layers_of(block.block)[0] == 0]


def mirror_axes(body: Body, sweep: Sweep, points: Floats, joints: Sequence[Sparse]) -> list[int]:
    """The axes, of x and y, whose reversal maps the section's nodes, materials and joints onto themselves."""
    first_layer = _first_layer(body, sweep)
    centres = np.concatenate([points[block.block.connectivity[:, 0]].mean(axis=1) for block in first_layer])
    materials = np.concatenate([_elasticities(block).mean(axis=(1, 2)) for block in first_layer])
    axes = []
    for axis in (0, 1):
        cells = _mirror_images(centres, axis)
        if cells is None or not _are_images(materials[cells], materials, axis):
            continue
        if any(_mirror_images(points[each], axis) is None for each in independent_nodes(sweep)):
            continue
        if not joints or _are_unchanged(joints, layer_images(sweep, points, axis), axis):
            axes.append(axis)
    return axes


def is_mirrored_along_z(body: Body, sweep: Sweep, joints: Sequence[Sparse]) -> bool:
    """Whether each layer is its own mirror image. Sloping grain is not."""
    lower, middle = np.split(np.arange(sweep.stride), [sweep.plane_nodes])
    materials = (
        _elasticities(block) if block.elasticity.ndim > 2 else block.elasticity[None, None]
        for block in body.blocks
    )
    return all(
        _are_images(each[:, ::-1].reshape(-1, 6, 6), each.reshape(-1, 6, 6), 2) for each in materials
    ) and _are_unchanged(joints, np.concatenate([lower + sweep.stride, middle, lower]), 2)


def _elasticities(block: ElementBlock) -> Floats:
    """(shapes, points along z, points in the plane, 6, 6)."""
    shapes = len(block.block.connectivity)
    if block.elasticity.ndim == 2:
        return np.broadcast_to(block.elasticity, (shapes, 1, 1, 6, 6))
    return block.elasticity.reshape(shapes, block.element.points_per_axis, -1, 6, 6)


def layer_images(sweep: Sweep, points: Floats, axis: int) -> Integers | None:
    plane = _mirror_images(points[: sweep.plane_nodes], axis)
    if plane is None:
        return None
    return np.concatenate([plane, sweep.plane_nodes + plane[: sweep.middle_nodes], sweep.stride + plane])


def _are_unchanged(matrices: Sequence[Sparse], images: Integers | None, axis: int) -> bool:
    """Whether stiffness matrices stay the same when each node goes to its image, and an axis is reversed."""
    if images is None:
        return False
    dofs, signs = node_dofs(images), np.tile(reversal(axis), len(images))
    # Along z alone too, or a stiff spring across a joint would hide a soft one along it.
    probes = np.sin(np.arange(len(dofs)) ** 2.0)[:, None] * np.tile(
        [[1, 0], [1, 0], [0, 1]], (len(images), 1)
    )
    for matrix in matrices:
        forces = matrix @ probes
        mismatch = matrix @ (signs[:, None] * probes[dofs]) - signs[:, None] * forces[dofs]
        if (abs(mismatch).max(axis=0) > _SAME * abs(forces).max(axis=0)).any():
            return False
    return True


def _are_images(first: Floats, second: Floats, axis: int) -> bool:
    """Whether (n, 6, 6) stiffnesses turn into each other when an axis is reversed."""
    signs = np.diag(stress_rotation(np.diag(reversal(axis))))
    mismatch = abs(first * np.outer(signs, signs) - second).max(axis=(1, 2))
    return bool((mismatch <= _SAME * second.max(axis=(1, 2))).all())


def family_bases(points: Floats, axes: Sequence[int]) -> list[Sparse]:
    """For each family, an orthonormal (3 nodes, family size) basis of the displacements at `points`.

    Each column moves along one axis, and those along z come last.
    """
    size = 3 * len(points)
    # Each degree of freedom's image and sign under every combination of the mirrors.
    images, signs = np.arange(size)[None], np.ones((1, size))
    for axis in axes:
        mirror = _mirror_images(points, axis)
        assert mirror is not None
        images = np.vstack([images, node_dofs(mirror)[images]])
        signs = np.vstack([signs, signs * np.tile(reversal(axis), len(points))])
    leaders = np.flatnonzero(images.min(axis=0) == np.arange(size))
    leaders = leaders[np.argsort(leaders % 3 == 2, kind="stable")]
    images, signs = images[:, leaders], signs[:, leaders]

    bases = []
    for parities in product((1, -1), repeat=len(axes)):
        characters = np.ones(1)
        for parity in parities:
            characters = np.concatenate([characters, parity * characters])
        values = characters[:, None] * signs
        # On a mirror plane a node is its own image, and half of the families cannot move it.
        overlap = (values * (images == leaders)).sum(axis=0)
        kept = overlap > 0
        values = values[:, kept] / np.sqrt(overlap[kept] * len(images))
        columns = np.broadcast_to(np.arange(kept.sum()), values.shape)
        entries = (values.ravel(), (images[:, kept].ravel(), columns.ravel()))
        bases.append(sparse.csr_array(entries, shape=(size, kept.sum())))
    return bases


def reversal(axis: int) -> Floats:
    return np.where(np.arange(3) == axis, -1.0, 1.0)


def _mirror_images(points: Floats, axis: int) -> Integers | None:
    """For each point, the one at its mirror image; None if some point has no such partner of its own."""
    both = np.vstack([points, points * reversal(axis)[:2]])
    keys = np.zeros(len(both), dtype=np.int64)
    for values in both.T:
        order = np.argsort(values)
        ranks = np.empty_like(keys)
        ranks[order] = np.cumsum(np.diff(values[order], prepend=-np.inf) > _SAME)
        keys = keys * (len(both) + 1) + ranks
    own, mirrored = np.split(keys, 2)
    if len(np.unique(own)) < len(own) or not np.array_equal(np.sort(own), np.sort(mirrored)):
        return None
    order = np.argsort(own)
    return order[np.searchsorted(own[order], mirrored)]
