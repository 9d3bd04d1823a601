"""One section under constant forces, and forces that grow."""

from typing import Any

import numpy as np

from columnfe.arrays import Floats
from columnfe.capacity.fibre.equilibrium import Linearisation, Point
from columnfe.capacity.fibre.section import FibreSection


class LoadedSection:
    """Forces are [axial, moment about x, moment about y]. Both curvatures are free to find their size."""

    size = 4

    def __init__(self, fibres: FibreSection, constant: Floats, growing: Floats) -> None:
        self.fibres, self.strain, self.has_constant_loads = (
            fibres,
            fibres.typical_strain,
            bool(constant.any()),
        )
        self.deformation_scales: Floats = self.strain / np.append(1, fibres.radii)
        self._force_scales = fibres.elastic[0, 0] * self.strain * np.append(1, fibres.radii)
        self.load_scale = float(1 / np.linalg.norm(growing / self._force_scales))
        self._constant, self._growing = (
            constant / self._force_scales,
            self.load_scale * growing / self._force_scales,
        )

    def equations(self, unknowns: Floats, share: float, memory: tuple[Any, ...] | None) -> Linearisation:
        response = self.fibres.respond(np.append(unknowns[:3] * self.deformation_scales, 0)[None], memory)
        residual = response.forces[0, :3] / self._force_scales - share * self._constant
        stiffness = response.stiffness[0, :3, :3] * self.deformation_scales / self._force_scales[:, None]
        return Linearisation(
            residual - unknowns[3] * self._growing,
            lambda: np.column_stack([stiffness, -self._growing]),
            response,
        )

    def is_stable(self, jacobian: Floats) -> bool:
        return bool(np.linalg.eigvalsh(jacobian[:, :3])[0] > 0)

    def control(self, point: Point) -> Floats:
        """The deformation on which the growing forces do work."""
        return np.append(self._growing, 0)

    def is_in_range(self, unknowns: Floats) -> bool:
        return bool(abs(unknowns[:3]).max() * self.strain < 100)
