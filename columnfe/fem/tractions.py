"""Shear and peel stress on the interface between two parts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from columnfe.arrays import VOIGT_INDEX, Floats, Integers, Mask, Sparse
from columnfe.cells.boxes import QUADRILATERALS
from columnfe.errors import AnalysisError
from columnfe.fem.body import Body
from columnfe.meshing.mesh import InterfaceFaces


@dataclass(frozen=True, eq=False, repr=False)
class Tractions:
    faces: Integers  # (faces, 4 or 8) nodes on the softer side
    shear: Floats  # (faces, 4 or 8) size of the tangential traction
    peel: Floats  # (faces, 4 or 8) normal traction, positive in tension


class InterfaceRecovery:
    """Tractions that balance the nodal forces passed between the two parts.

    Stresses extrapolated to the interface miss the small shear under a thin sheet by tens of per cent.
    They serve as a first guess, which may jump round a corner. A continuous correction then restores
    equilibrium, except at the `loaded` nodes, whose forces are not the interface's alone.
    """

    def __init__(self, body: Body, interface: InterfaceFaces, loaded: Mask) -> None:
        self._mesh, self._blocks = body.mesh, body.blocks
        self._part = min(interface.sides, key=lambda part: np.trace(body.elasticity[part]))
        self._faces = interface.sides[self._part]
        self._masses, self._normals, self._balanced, self._mass = body.mesh.cached(
            (interface, self._part), lambda: self._geometry(interface, loaded), loaded.tobytes()
        )

    def _geometry(self, interface: InterfaceFaces, loaded: Mask) -> tuple[Floats, Floats, Integers, Sparse]:
        count = self._faces.shape[1]
        corners = self._mesh.nodes[self._faces]
        rule = QUADRILATERALS[count].rule(3)
        areas = np.linalg.norm(_normals(rule.derivatives, corners), axis=2) * rule.weights
        products = (rule.values[:, :, None] * rule.values[:, None, :]).reshape(len(rule.weights), -1)
        masses = (areas @ products).reshape(-1, count, count)
        normals = _normals(QUADRILATERALS[count].shape_functions(QUADRILATERALS[count].nodes)[1], corners)
        normals = normals / np.linalg.norm(normals, axis=2, keepdims=True)

        nodes = np.unique(self._faces)
        loaded = loaded.copy()
        for other in self._mesh.interfaces:
            if other is not interface and self._part in other.sides:
                loaded[other.sides[self._part]] = True
        balanced = nodes[~loaded[nodes]]
        rows, columns = np.broadcast_arrays(self._faces[:, :, None], self._faces[:, None, :])
        mass = sparse.csr_array((masses.ravel(), (rows.ravel(), columns.ravel())), shape=(len(loaded),) * 2)[
            balanced
        ][:, balanced]
        return masses, normals, balanced, mass

    def tractions(
        self,
        stresses: Sequence[Floats],
        nodal_stresses: dict[str, Floats],
        loads: Mapping[str, Floats] | None = None,
    ) -> Tractions:
        """`loads` has the (nodes, 3) forces that act within each part."""
        mesh = self._mesh
        at_faces = nodal_stresses[self._part][np.searchsorted(mesh.part_nodes[self._part], self._faces)]
        traction = np.einsum("fnij,fnj->fni", at_faces[..., VOIGT_INDEX], self._normals)
        if len(self._balanced):
            unbalanced = np.zeros(mesh.nodes.shape) - (loads or {}).get(self._part, 0.0)
            for block, stress in zip(self._blocks, stresses, strict=True):
                if block.block.part == self._part:
                    unbalanced += block.nodal_forces(stress, mesh.nodes.size).reshape(-1, 3)
            np.subtract.at(unbalanced, self._faces, self._masses @ traction)
            correction = np.zeros(mesh.nodes.shape)
            correction[self._balanced] = _solve_mass(self._mass, unbalanced[self._balanced])
            traction += correction[self._faces]
        traction = _mean_along_sweep(self._faces.shape[1]) @ traction
        peel = (traction * self._normals).sum(axis=2)
        shear = np.linalg.norm(traction - peel[..., None] * self._normals, axis=2)
        return Tractions(self._faces, shear, peel)


def _solve_mass(mass: Sparse, forces: Floats) -> Floats:
    """Conjugate gradients. Scaled by its diagonal, a mass matrix is well conditioned on any mesh."""
    scale = 1 / mass.diagonal()[:, None]
    solution, residual, direction = np.zeros_like(forces), forces.copy(), scale * forces
    size = start = np.vdot(residual, direction)
    for _ in range(1000):
        if size <= 1e-14 * start:
            return solution
        response = mass @ direction
        step = size / np.vdot(direction, response)
        solution += step * direction
        residual -= step * response
        previous, size = size, np.vdot(residual, scale * residual)
        direction = scale * residual + size / previous * direction
    raise AnalysisError("the interface stresses did not converge")


def _mean_along_sweep(count: int) -> Floats:
    """(nodes, nodes): a face's mean along its second direction, within which the traction ripples."""
    across = QUADRILATERALS[count].nodes[:, 0]
    lines = (np.column_stack([across, np.full(count, along / 3**0.5)]) for along in (-1, 1))
    return np.mean([QUADRILATERALS[count].shape_functions(points)[0] for points in lines], axis=0)


def _normals(derivatives: Floats, corners: Floats) -> Floats:
    """(faces, points, 3) normals whose length is the area per natural area."""
    return np.cross(derivatives[:, 0] @ corners, derivatives[:, 1] @ corners)
