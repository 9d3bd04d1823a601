"""Keeping the singular stress at a plate's edge out of the buckling modes.

Where a plate bears on some parts only, the default mesh has very thin end layers, to catch the
indentation. The stress in them has no bound, and any point whose stress passes the shear modulus "buckles"
by itself, at a load that falls with every refinement. So buckling sees the mean stress along each end zone,
as a mesh without the thin layers would. The mean keeps the section forces, on which real modes depend.
"""

from collections.abc import Sequence

import numpy as np

from columnfe.arrays import Floats
from columnfe.fem.body import Body


def average_end_zones(body: Body, stresses: Sequence[Floats], zone_layers: int) -> list[Floats]:
    """The stresses, made uniform along z within the first and within the last `zone_layers` layers."""
    sweep = body.mesh.sweep
    assert sweep is not None
    averaged = [stress.copy() for stress in stresses]
    layers = np.arange(len(sweep.layer_kinds))
    for zone in (layers[:zone_layers], layers[-zone_layers:]):
        for part in body.mesh.part_nodes:
            members = [
                (stress, np.isin(sweep.layers_of(block.block), zone), block)
                for block, stress in zip(body.blocks, averaged, strict=True)
                if block.block.part == part
            ]
            integral, volume = 0.0, 0.0
            for stress, inside, block in members:
                # (cells, points along z, points in the plane)
                volumes = block.kinematics.volumes.reshape(len(stress), block.element.points_per_axis, -1, 1)
                summed = stress[:, inside].sum(axis=1).reshape(*volumes.shape[:3], 6)
                integral += (summed * volumes).sum(axis=1)
                volume += inside.sum() * volumes.sum(axis=1)
            for stress, inside, block in members:
                stress[:, inside] = np.tile(integral / volume, (1, block.element.points_per_axis, 1))[:, None]
    return averaged
