"""How well the elements measure the strain energy of a displacement."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats, node_dofs
from columnfe.fem.body import Body
from columnfe.fem.elements import ELEMENTS

_BATCH = 500  # shapes


class Energies(NamedTuple):
    """Twice the strain energy of each of some displacements."""

    own: Floats
    hourglass: Floats  # the part of `own` that lies in the hourglass springs
    better: Floats


def energies(body: Body, displacements: Floats, better: Mapping[str, str]) -> Energies:
    """For (n, nodes, 3) displacements. `better` names the element that stands in for each doubtful one."""
    vectors = displacements.reshape(len(displacements), -1).T
    sums = np.zeros((3, len(displacements)))
    for block in body.blocks:
        kinematics, connectivity = block.kinematics, block.block.connectivity
        for shapes in (slice(start, start + _BATCH) for start in range(0, len(connectivity), _BATCH)):
            elasticity = block.elasticity if block.elasticity.ndim == 2 else block.elasticity[shapes]
            values = vectors[node_dofs(connectivity[shapes])]  # (shapes, copies, 3 nodes, n)
            own = other = _energy(kinematics.strains[shapes], elasticity, kinematics.volumes[shapes], values)
            if block.block.element in better:
                element = ELEMENTS[better[block.block.element]]
                mean = elasticity if elasticity.ndim == 2 else elasticity.mean(axis=1, keepdims=True)
                full = element.formulation(body.mesh.nodes[connectivity[shapes, 0]], element.rule, mean)
                other = _energy(full.strains, mean, full.volumes, values)
            springs = np.zeros(len(displacements))
            if kinematics.hourglass is not None:
                springs = (values * (kinematics.hourglass[shapes, None] @ values)).sum(axis=(0, 1, 2))
            sums += [own + springs, springs, other]
    return Energies(*sums)


def _energy(strains: Floats, elasticity: Floats, volumes: Floats, values: Floats) -> Floats:
    count, copies, dofs, vectors = values.shape
    strained = strains @ values.transpose(0, 2, 1, 3).reshape(count, 1, dofs, copies * vectors)
    densities = (strained * (elasticity @ strained)).sum(axis=2)
    return np.einsum("sp,spv->v", volumes, densities).reshape(copies, vectors).sum(axis=0)
