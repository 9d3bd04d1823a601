"""The spurious strain energy by which long or distorted elements resist bending."""

import numpy as np

from columnfe.arrays import VOIGT_INDEX, VOIGT_PAIRS, Floats
from columnfe.cells.boxes import HEX8
from columnfe.fem.body import Body
from columnfe.fem.recovery import nodal_stresses

# Of the strain energy. In very coarse quadratic elements, the estimate is only a third of the error.
NOTABLE_LOCKING = {"hex8i": 0.02, "hex20": 0.01}
_LONG = 2  # an element's length over its least size


def spurious_share(body: Body, displacements: Floats, element: str) -> float:
    """The share of the strain energy that lies in stress which averaging at the nodes removes, within the
    elements of one kind. That is Zienkiewicz and Zhu's (1987) estimate of how much too stiff they are.

    Of `hex8i` only the shear along long elements counts, which alternates unless they are parallelepipeds.
    Its other stresses jump from one element to the next even where it is accurate.
    """
    stresses = body.stresses(displacements.ravel())
    nodal, spurious, whole = nodal_stresses(body, stresses), 0.0, 0.0
    for block, stress in zip(body.blocks, stresses, strict=True):
        compliance, volumes = np.linalg.inv(block.elasticity), block.kinematics.volumes
        whole += _energy(stress, compliance, volumes)
        if block.block.element == element:
            part, elements = block.block.part, block.block.connectivity
            at_nodes = nodal[part][np.searchsorted(body.mesh.part_nodes[part], elements)]
            rough: Floats = stress - block.element.rule.values @ at_nodes
            if element == "hex8i":
                rough = _lengthwise_shear(rough, body.mesh.nodes[elements[:, 0]])
            spurious += _energy(rough, compliance, volumes)
    return spurious / whole if whole else 0.0


def _lengthwise_shear(stress: Floats, corners: Floats) -> Floats:
    edges = HEX8.rule(1).derivatives[0] @ corners
    sizes = np.linalg.norm(edges, axis=2)
    along = edges[np.arange(len(edges)), sizes.argmax(axis=1)] / sizes.max(axis=1, keepdims=True)
    along = (along * (sizes.max(axis=1) > _LONG * sizes.min(axis=1))[:, None])[:, None, None]
    shear = (stress[..., VOIGT_INDEX] @ along[..., None])[..., 0]
    shear -= (shear * along).sum(axis=-1, keepdims=True) * along
    tensors = shear[..., None] * along[..., None, :]
    return (tensors + tensors.mT)[..., *np.transpose(VOIGT_PAIRS)]


def _energy(stress: Floats, compliance: Floats, volumes: Floats) -> float:
    by_point = stress.swapaxes(1, 2)
    return float((((by_point @ compliance) * by_point).sum(axis=(2, 3)) * volumes).sum())
