"""Fields at the nodes of the whole column, from the elements on one side of its mirrors."""

from collections.abc import Sequence

import numpy as np

from columnfe.arrays import VOIGT_INDEX, VOIGT_PAIRS, Floats
from columnfe.fem.recovery import extrapolation
from columnfe.solvers.nonlinear.equilibrium import Configuration, Equilibrium

_ROWS, _COLUMNS = np.array(VOIGT_PAIRS).T


class NodalFields:
    def __init__(self, equilibrium: Equilibrium) -> None:
        self._batches, self._mirrors = equilibrium.batches, equilibrium.symmetry.mirrors
        self._mesh = equilibrium.model.model.body.mesh
        self._counts = self._sums([np.ones((*each.volumes.shape, 1)) for each in self._batches])

    def stresses(self, state: Configuration) -> dict[str, Floats]:
        """The material's nominal stress, turned with it into the global axes."""
        turned = []
        for each in state.batches:
            axes = each.stretched
            for _ in range(3):  # towards the nearest rotation
                axes = axes @ (1.5 * np.eye(3) - axes.mT @ axes / 2)
            turned.append((axes.mT @ each.stress[..., VOIGT_INDEX] @ axes)[..., _ROWS, _COLUMNS])
        return {part: each / self._counts[part] for part, each in self._sums(turned).items()}

    def plastic_strains(self, plastic: Sequence[Floats]) -> dict[str, Floats]:
        sums = self._sums([each[..., None] for each in plastic])
        return {part: (each / self._counts[part])[:, 0].clip(0) for part, each in sums.items()}

    def yielded(self, part: str, plastic: Sequence[Floats]) -> tuple[float, float]:
        """The share of a part's volume that has yielded, and its largest plastic strain."""
        own = [
            (each.volumes, strain)
            for each, strain in zip(self._batches, plastic, strict=True)
            if each.part == part
        ]
        volumes, strains = (
            np.concatenate([each.ravel() for each in values]) for values in zip(*own, strict=True)
        )
        return float(volumes @ (strains > 1e-6) / volumes.sum()), float(strains.max())

    def _sums(self, values: Sequence[Floats]) -> dict[str, Floats]:
        """Of (elements, points, 1 or 6) scalars or tensors."""
        count, width = len(self._mesh.nodes), values[0].shape[2]
        sums = {part: np.zeros((count, width)) for part in self._mesh.part_nodes}
        for batch, own in zip(self._batches, values, strict=True):
            if own.any():
                at_nodes = (extrapolation(batch.element) @ own * batch.weights[:, None, None]).reshape(
                    -1, width
                )
                sums[batch.part] += np.column_stack(
                    [np.bincount(batch.nodes.ravel(), each, count) for each in at_nodes.T]
                )
        for mirror in self._mirrors:
            signs = mirror.signs[_ROWS] * mirror.signs[_COLUMNS] if width == 6 else 1
            sums = {part: each + each[mirror.nodes] * signs for part, each in sums.items()}
        return {part: each[self._mesh.part_nodes[part]] for part, each in sums.items()}
