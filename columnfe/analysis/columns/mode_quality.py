"""Telling a column's buckling modes from those of its mesh."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats
from columnfe.fem.body import Body
from columnfe.fem.hourglass import hourglass_ratios
from columnfe.meshing.mesh import Sweep
from columnfe.results.common import BucklingResult

# Layers per half-wave that keep a critical load within about 1 %, for twenty and for eight nodes.
_NEEDED_LAYERS = {True: 3, False: 8}
# Real modes of a coarse mesh reach about 4; hourglass modes start near 10 and reach tens of thousands.
_HOURGLASS_RATIO = 6
_END_ZONE = 0.05  # of the length


class CheckedModes(NamedTuple):
    buckling: BucklingResult  # without the hourglass modes
    hourglass_count: int
    warnings: list[str]


def check_modes(body: Body, buckling: BucklingResult) -> CheckedModes:
    sweep = body.mesh.sweep
    waves = [_waves(shape, sweep) if sweep else _Waves(np.inf, 0.0) for shape in buckling.shapes]
    needed = _NEEDED_LAYERS[body.blocks[0].element.cell.node_count == 20]
    short = [index for index, wave in enumerate(waves) if wave.layers < needed]
    suspects = [
        index for index in (short if sweep else range(len(waves))) if buckling.kinds[index] == "local"
    ]
    ratios = hourglass_ratios(body, buckling.shapes[suspects]) if suspects else []
    spurious = [index for index, ratio in zip(suspects, ratios, strict=True) if ratio > _HOURGLASS_RATIO]
    kept = [index for index in range(len(waves)) if index not in spurious]

    def numbers(indices: Iterable[int]) -> str:
        return ", ".join(str(kept.index(index) + 1) for index in indices)

    warnings = []
    if spurious:
        warnings.append(
            f"{len(spurious)} of the modes found were hourglass patterns of the hex20r elements, and are "
            'left out. For the others, set mesh.element = "hex20".'
        )
    if at_ends := [index for index in kept if waves[index].end_share > 0.7]:
        warnings.append(
            f"Mode {numbers(at_ends)}: confined to the edge of a plate, where the stress is singular. The "
            "load falls as the mesh is refined: it marks local crushing, and is no critical load of the "
            "column."
        )
    if coarse := [index for index in short if index in kept and index not in at_ends]:
        warnings.append(
            f"The layers are too coarse for the waves of mode {numbers(coarse)}: raise mesh.layers."
        )
    if spurious:
        factors, loads, kinds = (
            tuple(value for index, value in enumerate(values) if index in kept)
            for values in (buckling.factors, buckling.critical_loads, buckling.kinds)
        )
        buckling = BucklingResult(factors, loads, kinds, buckling.shapes[kept])  # type: ignore[arg-type]
    return CheckedModes(buckling, len(spurious), warnings)


class _Waves(NamedTuple):
    layers: float  # per half-wave
    end_share: float  # of the squared slope, next to the plates


def _waves(shape: Floats, sweep: Sweep) -> _Waves:
    """A sine of wave number k changes its slope by k h of itself from one layer of height h to the next."""
    heights = np.diff(sweep.planes)
    slopes = np.diff(shape[sweep.all_planes()], axis=0) / heights[:, None, None]
    bends = np.diff(slopes, axis=0)
    bending = np.einsum("lni,lni->l", bends, bends) @ (heights[1:] + heights[:-1]) / 2
    by_layer = np.einsum("lni,lni->l", slopes, slopes) * heights
    if not bending > 0:
        return _Waves(1.0, 0.0)
    centres = (sweep.planes[1:] - heights / 2) / sweep.planes[-1]
    near_ends = (np.minimum(centres, 1 - centres) < _END_ZONE) & (len(heights) > 4)
    return _Waves(np.pi * np.sqrt(by_layer.sum() / bending), by_layer[near_ends].sum() / by_layer.sum())
