"""The body: a mesh with its materials, and the forces that a displacement causes in it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from columnfe.arrays import Floats, Integers, node_dofs, stress_rotation
from columnfe.fem.elements import ELEMENTS
from columnfe.fem.elements.element import Kinematics
from columnfe.fem.elements.isoparametric import energy_product
from columnfe.fem.materials.constitutive import Constitutive, LinearElastic, MaterialResponse
from columnfe.meshing.mesh import Block, Mesh
from columnfe.runtime.cache import Caching
from columnfe.runtime.threads import side_by_side

# From a block and the (shapes, points, 3) positions of its first copy's integration points, the material's
# axes as (shapes, points or 1, 3, 3) rows. All copies of a shape have the same axes.
Axes = Callable[[Block, Floats], Floats]


class ElementBlock:
    """A block of elements with its material. Matrices are computed once for each shape."""

    def __init__(self, block: Block, nodes: Floats, material: Constitutive, axes: Axes | None = None) -> None:
        """Without `axes`, the material's are the global ones."""
        self.block, self.material = block, material
        self.element = ELEMENTS[block.element]
        self._nodes, self._own_elasticity = nodes, material.elasticity
        self._to_global: Floats | None = None
        # (shapes, points, 3, 3) rows
        self.axes = np.broadcast_to(
            np.eye(3), (len(block.connectivity), len(self.element.rule.weights), 3, 3)
        )
        if axes is not None:
            positions = self.element.rule.values @ nodes[block.connectivity[:, 0]]
            self.axes = np.broadcast_to(axes(block, positions), self.axes.shape)
            self._to_global = stress_rotation(self.axes.mT)

    def subset(self, shapes: Any, copies: Any) -> "ElementBlock":
        """The block of the chosen shapes and copies."""
        chosen = replace(self.block, connectivity=self.block.connectivity[shapes][:, copies])
        subset = ElementBlock(chosen, self._nodes, self.material)
        subset.axes = self.axes[shapes]
        subset._to_global = None if self._to_global is None else self._to_global[shapes]
        return subset

    @cached_property
    def elasticity(self) -> Floats:
        """In the global axes: (6, 6), or (shapes, points, 6, 6) where the material's axes vary."""
        rotation = self._to_global
        return self._own_elasticity if rotation is None else rotation @ self._own_elasticity @ rotation.mT

    @cached_property
    def kinematics(self) -> Kinematics:
        coordinates = self._nodes[self.block.connectivity[:, 0]]
        return self.element.formulation(coordinates, self.element.rule, self.elasticity)

    @cached_property
    def _dofs(self) -> Integers:
        return node_dofs(self.block.connectivity)

    @property
    def _strain_matrices(self) -> Floats:
        strains = self.kinematics.strains
        return strains.reshape(len(strains), -1, strains.shape[-1])

    def stiffness(self) -> Floats:
        """(shapes, 3 nodes, 3 nodes)."""
        strains = self.kinematics.strains
        matrices = energy_product(strains, self.elasticity, strains, self.kinematics.volumes)
        return matrices if self.kinematics.hourglass is None else matrices + self.kinematics.hourglass

    def strains(self, displacements: Floats) -> Floats:
        """(shapes, copies, points, 6) at the integration points, for one vector of displacements."""
        strains = displacements[self._dofs] @ self._strain_matrices.transpose(0, 2, 1)
        return strains.reshape(*strains.shape[:2], -1, 6)

    def respond(self, strains: Floats, state: Floats | None) -> MaterialResponse:
        """The material's response to (shapes, copies, points, 6) strains, all in the global axes."""
        if self._to_global is None:
            return self.material.update(strains, state)
        rotation = self._to_global[:, None]
        stress, tangent, state = self.material.update((strains[..., None, :] @ rotation)[..., 0, :], state)
        return MaterialResponse(
            (rotation @ stress[..., None])[..., 0], rotation @ tangent @ rotation.mT, state
        )

    def stresses(self, displacements: Floats) -> Floats:
        """By the material's first tangent."""
        strains = self.strains(displacements)
        if self._to_global is None:
            return LinearElastic(self.elasticity).update(strains, None).stress
        return (strains.swapaxes(1, 2) @ self.elasticity).swapaxes(1, 2)

    def restrained_stresses(self, eigenstrains: Floats) -> Floats:
        """(shapes, copies, points, 6) where nothing moves, for eigenstrains in the material's axes."""
        stresses = -eigenstrains @ self._own_elasticity
        shape = (*self.block.connectivity.shape[:2], len(self.element.rule.weights), 6)
        if self._to_global is not None:
            stresses = (self._to_global[:, None] @ stresses[..., None])[..., 0]
        return np.broadcast_to(stresses, shape)

    def forces(self, displacements: Floats) -> Floats:
        """The block's stiffness times one vector."""
        forces = self.nodal_forces(self.stresses(displacements), len(displacements))
        if (hourglass := self.kinematics.hourglass) is not None:
            forces += np.bincount(
                self._dofs.ravel(), (displacements[self._dofs] @ hourglass).ravel(), len(forces)
            )
        return forces

    def nodal_forces(self, stresses: Floats, size: int) -> Floats:
        """The (size,) forces that hold the elements at these stresses."""
        volumes = np.repeat(self.kinematics.volumes, 6, axis=1)[:, None]
        forces = (stresses.reshape(*stresses.shape[:2], -1) * volumes) @ self._strain_matrices
        return np.bincount(self._dofs.ravel(), forces.ravel(), size).astype(float, copy=False)


class Body(Caching):
    def __init__(
        self, mesh: Mesh, materials: Mapping[str, Constitutive], axes: Mapping[str, Axes] | None = None
    ) -> None:
        """A part without `axes` has its material in the global ones."""
        self.mesh = mesh
        self.materials, self.axes = materials, axes or {}
        self.elasticity = {part: each.elasticity for part, each in materials.items()}
        self.blocks = [
            ElementBlock(block, mesh.nodes, materials[block.part], self.axes.get(block.part))
            for block in mesh.blocks
        ]

    def stresses(self, displacements: Floats) -> list[Floats]:
        """The stresses at each block's integration points."""
        return [block.stresses(displacements) for block in self.blocks]

    def internal_forces(self, displacements: Floats) -> Floats:
        """The stiffness matrix times one vector.

        Going through the strains keeps the digits that an assembled matrix loses when a slender body
        moves almost rigidly, so this is the measure by which every solver's answer is refined and checked.
        """
        size = len(displacements)
        pieces = side_by_side(lambda block: block.forces(displacements), self.blocks, size)
        return self.gathered(sum(pieces, np.zeros(size)))

    def gathered(self, sums: Floats) -> Floats:
        """Sums over `blocks`, made into sums over the whole body. They differ only for one rank's share."""
        return sums

    def own(self, by_block: Sequence[Floats]) -> list[Floats]:
        """Of (shapes, copies, ...) values for the whole body's blocks, those that belong to `blocks`."""
        return list(by_block)


def elastic_body(
    mesh: Mesh, elasticity: Mapping[str, Floats], axes: Mapping[str, Axes] | None = None
) -> Body:
    return Body(mesh, {part: LinearElastic(each) for part, each in elasticity.items()}, axes)
