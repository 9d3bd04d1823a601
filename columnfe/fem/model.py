"""The finite element model: a body with its plates, supports and loads. It knows nothing of columns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from columnfe.arrays import Floats, Integers, Sparse, position_text
from columnfe.fem.body import Body
from columnfe.fem.elimination import Equations
from columnfe.fem.springs import Springs

MOTIONS = ("ux", "uy", "uz", "rx", "ry", "rz")


@dataclass(frozen=True, eq=False)
class Plate:
    """A rigid body glued to some nodes. Its six degrees of freedom are those of its reference point."""

    name: str
    point: Floats  # (3,)
    nodes: Integers
    noun: str = "plate"  # for messages


@dataclass(frozen=True, eq=False)
class Support:
    """Degrees of freedom with prescribed values."""

    name: str
    dofs: Integers
    values: Floats | float = 0.0
    directions: Floats | None = None  # (dofs, 3): what is held of each one's triple, in place of its own axis


@dataclass(frozen=True, eq=False)
class PlateLoad:
    """A force of constant direction on a point that moves with a plate."""

    plate: int
    force: Floats  # (3,)
    offset: Floats  # (3,) from the reference point


@dataclass(frozen=True, eq=False)
class Model:
    """Degrees of freedom run ux, uy, uz for each node, and then six for each plate."""

    body: Body
    plates: tuple[Plate, ...] = ()
    supports: tuple[Support, ...] = ()
    plate_loads: tuple[PlateLoad, ...] = ()
    nodal_forces: Floats | None = None  # (nodes, 3)
    # For each block, strains in the material's axes that broadcast to (shapes, copies, points, 6).
    eigenstrains: Sequence[Floats] | None = None
    equations: tuple[Equations, ...] = ()
    springs: tuple[Springs, ...] = ()
    # A few springs that may each reach many nodes. The model must stand without them.
    braces: Springs | None = None
    # From the internal less the applied forces, the symmetric stiffness of loads that turn with the model.
    load_stiffness: Callable[[Floats], Sparse] | None = None

    @property
    def nodal_size(self) -> int:
        return self.body.mesh.nodes.size

    @property
    def size(self) -> int:
        return self.nodal_size + 6 * len(self.plates)

    @property
    def plate_key(self) -> tuple[tuple[bytes, bytes], ...]:
        """Equal for models whose plates are placed and glued alike."""
        return tuple((plate.point.tobytes(), plate.nodes.tobytes()) for plate in self.plates)

    def plate_dofs(self, plate: int) -> Integers:
        return self.nodal_size + 6 * plate + np.arange(6)

    def applied_forces(self) -> Floats:
        """The (size,) loads from outside."""
        forces = np.zeros(self.size)
        if self.nodal_forces is not None:
            forces[: self.nodal_size] = self.nodal_forces.ravel()
        for load in self.plate_loads:
            forces[self.plate_dofs(load.plate)] += [*load.force, *np.cross(load.offset, load.force)]
        return forces

    def forces(self) -> Floats:
        """The applied loads, with the forces that stand for eigenstrains and for stretched springs."""
        forces = self.applied_forces()
        if self.eigenstrains is not None:
            pieces = zip(self.body.blocks, self._restrained_stresses(), strict=True)
            held = sum(
                (block.nodal_forces(stress, self.size) for block, stress in pieces), np.zeros(self.size)
            )
            forces -= self.body.gathered(held)
        for springs in self.springs:
            if np.any(springs.initial):
                forces -= springs.gaps.T @ (springs.stiffness * springs.initial)
        return forces

    def internal_forces(self, displacements: Floats) -> Floats:
        """The stiffness of the body and of all springs, times one vector."""
        forces = self.body.internal_forces(displacements)
        for springs in filter(None, (*self.springs, self.braces)):
            forces += springs.times(displacements)
        return forces

    def stresses(self, displacements: Floats) -> list[Floats]:
        """The stresses at each block's integration points."""
        stresses = self.body.stresses(displacements)
        if self.eigenstrains is None:
            return stresses
        return [stress + held for stress, held in zip(stresses, self._restrained_stresses(), strict=True)]

    def _restrained_stresses(self) -> list[Floats]:
        """The stresses that the eigenstrains cause if nothing moves."""
        pieces = zip(self.body.blocks, self.body.own(self.eigenstrains or ()), strict=True)
        return [block.restrained_stresses(strains) for block, strains in pieces]

    def points(self) -> Floats:
        """(size / 3, 3): where each triple of degrees of freedom sits."""
        return np.vstack([self.body.mesh.nodes, *([plate.point] * 2 for plate in self.plates)])

    def rigid_motions(self, dofs: Integers, origin: Floats) -> Floats:
        """(dofs, 6): the values under unit translations, and unit rotations about `origin`."""
        motions = rigid_motions(self.points()[dofs // 3] - origin, dofs % 3)
        turning = (dofs >= self.nodal_size) & ((dofs - self.nodal_size) % 6 >= 3)
        motions[turning] = np.eye(6)[3 + dofs[turning] % 3]
        return motions

    def describe(self, dof: int) -> str:
        if dof >= self.nodal_size:
            plate, motion = divmod(dof - self.nodal_size, 6)
            return f"{MOTIONS[motion]} of the {self.plates[plate].name} {self.plates[plate].noun}"
        return f"{MOTIONS[dof % 3]} of the node at {position_text(self.body.mesh.nodes[dof // 3])}"


def rigid_motions(offsets: Floats, axes: Integers) -> Floats:
    """(n, 6): the displacement along each of `axes` at each of `offsets`, under the six rigid motions."""
    directions = np.eye(3)[axes]
    return np.hstack([directions, np.cross(offsets, directions)])
