"""Supports, consistent surface loads and a static solve for any hexahedral mesh."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats, Integers
from columnfe.cells.boxes import HEX20, QUAD8
from columnfe.fem.model import BoundaryCondition, Model
from columnfe.fem.recovery import nodal_stresses
from columnfe.fem.surfaces.faces import face_points
from columnfe.meshing.mesh import Mesh
from columnfe.solvers.linear.choice import factorised
from columnfe.solvers.linear.static import solve_static


def fixed(
    nodes: Integers, axes: str = "xyz", values: Floats | float = 0.0, name: str = "fixed"
) -> BoundaryCondition:
    """A support of these nodes along these axes. `values` is one number, or (nodes, axes)."""
    dofs = 3 * np.asarray(nodes)[:, None] + np.array(["xyz".index(axis) for axis in axes], dtype=int)
    return BoundaryCondition(name, dofs.ravel(), np.broadcast_to(values, dofs.shape).ravel())


def surface_forces(mesh: Mesh, nodes: Integers, traction: Callable[[Floats, Floats], Floats]) -> Floats:
    """(nodes, 3) forces from `traction(points, normals)` on the outer faces that `nodes` cover."""
    elements = np.concatenate([block.elements for block in mesh.blocks])
    count = 8 if elements.shape[1] == 20 else 4
    faces = elements[:, HEX20.faces[:, :count]].reshape(-1, count)
    faces = faces[np.isin(faces, nodes).all(axis=1)]
    rule, forces = QUAD8.rule(4), np.zeros(mesh.nodes.shape)
    at = face_points(mesh.nodes, np.pad(faces, ((0, 0), (0, 8 - count)), constant_values=-1), rule.points)
    tractions = traction(at.positions.reshape(-1, 3), (at.normals / at.stretch[..., None]).reshape(-1, 3))
    loads = tractions.reshape(at.positions.shape) * (at.stretch * rule.weights)[..., None]
    np.add.at(forces, faces, at.values[..., :count].mT @ loads)
    return forces


def spread_force(mesh: Mesh, nodes: Integers, force: Floats) -> Floats:
    """The nodal forces of a uniform traction with this resultant."""
    areas = surface_forces(mesh, nodes, lambda points, _: np.ones_like(points))
    return areas / areas.sum(axis=0) * force


class Answer(NamedTuple):
    vector: Floats  # every degree of freedom, the plates' too
    displacements: Floats  # (nodes, 3)
    reactions: Floats  # like `vector`
    stresses: list[Floats]  # at each block's integration points
    nodal: dict[str, Floats]  # part -> (nodes of the part, 6)

    def all_stresses(self) -> Floats:
        """(n, 6): the stresses at every integration point and at every node."""
        return np.vstack([each.reshape(-1, 6) for each in (*self.stresses, *self.nodal.values())])


def solve(model: Model, solver: str = "direct") -> Answer:
    with factorised(model, solver) as system:
        solution = solve_static(system)
    vector = solution.displacements
    stresses = model.body.stresses(vector)
    displacements = vector[: model.nodal_size].reshape(-1, 3)
    return Answer(vector, displacements, solution.reactions, stresses, nodal_stresses(model.body, stresses))
