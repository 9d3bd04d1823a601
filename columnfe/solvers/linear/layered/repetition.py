"""What repeats in a swept model: its equal layers, and its mirror planes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from columnfe.arrays import Floats, Integers, Sparse
from columnfe.fem.body import Body
from columnfe.fem.joints import Springs
from columnfe.fem.model import Model
from columnfe.meshing.mesh import Sweep
from columnfe.solvers.linear.layered.symmetry import is_mirrored_along_z, mirror_axes, mirror_points


@dataclass(frozen=True, eq=False, repr=False)
class Repetition:
    kinds: Integers  # (layers,) equal where both the height and the springs are
    firsts: Integers  # the first layer of each kind
    joints: list[Sparse]  # the springs' stiffness in each kind, over a layer's nodes; none without springs
    points: Floats  # of a layer's nodes, by which they are mirrored
    mirror_axes: list[int]
    is_mirrored_along_z: bool


def obstacle(model: Model) -> str | None:
    """Why the layered solver cannot take this model, if it cannot."""
    sweep = model.body.mesh.sweep
    if sweep is None:
        return "the mesh is not one section swept along z"
    constrained = [
        *(plate.nodes for plate in model.rigid_bodies),
        *(support.dofs // 3 for support in model.boundaries),
        *(each.matrix.indices // 3 for each in model.equations),
        *(each.gaps.indices // 3 for each in model.springs if not each.repeats),
    ]
    if any(((nodes >= sweep.plane_nodes) & (nodes < sweep.plane(-1)[0])).any() for nodes in constrained):
        return "a plate, support, constraint or contact acts between the two ends"
    return None


def repetition_of(model: Model) -> Repetition:
    joints = [springs for springs in model.springs if springs.repeats]
    version = tuple((springs.name, springs.stiffness.tobytes()) for springs in joints)
    return model.body.cached("repetition", lambda: _find(model.body, joints), version)


def _find(body: Body, joints: list[Springs]) -> Repetition:
    sweep = body.mesh.sweep
    assert sweep is not None
    layers = len(sweep.layer_kinds)
    marks = np.column_stack([sweep.layer_kinds, *(each.stiffness.reshape(layers, -1) for each in joints)])
    _, firsts, kinds = np.unique(marks, axis=0, return_index=True, return_inverse=True)
    matrices = [_layer_springs(joints, sweep, layer) for layer in firsts] if joints else []
    points = mirror_points(body, sweep, apart=bool(joints))
    return Repetition(
        kinds.ravel(),
        firsts,
        matrices,
        points,
        mirror_axes(body, sweep, points, matrices) if sweep.along_z else [],
        sweep.along_z and is_mirrored_along_z(body, sweep, matrices),
    )


def _layer_springs(joints: list[Springs], sweep: Sweep, layer: int) -> Sparse:
    size, layers = 3 * (sweep.stride + sweep.plane_nodes), len(sweep.layer_kinds)
    matrix = sparse.csr_array((size, size))
    for springs in joints:
        stiffness = springs.stiffness.reshape(layers, -1)[layer]
        gaps = springs.gaps[: len(stiffness)][:, :size]
        matrix += gaps.T @ sparse.diags_array(stiffness) @ gaps
    return matrix
