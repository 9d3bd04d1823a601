"""A meshed column's ends and cuts, through which it is constrained and loaded."""

import numpy as np

from columnfe.analysis.columns.plane_sections import PlaneSection
from columnfe.arrays import Floats, Mask
from columnfe.fem.body import Body
from columnfe.fem.mechanisms import connected_pieces
from columnfe.models.case import Case

BASE, TOP = 0, 1
_TAPER_STATIONS = 49


class ColumnShape:
    def __init__(self, case: Case, body: Body) -> None:
        self.column, self.body, self.length = case.column, body, float(body.mesh.nodes[:, 2].max())
        self._may_open = case.interface.kind == "rough"
        self.materials = case.column.section.materials()
        self.moduli = {part: 1 / material.compliance()[2, 2] for part, material in self.materials.items()}
        self.ends = self.section_at(0.0), self.section_at(self.length)
        self.bearing = self.ends[TOP]  # what the axial load acts on
        if len(parts := case.bearing_parts()) < len(self.materials):
            self.bearing = PlaneSection(body, self.length, {part: self.moduli[part] for part in parts})

    def section_at(self, height: float) -> PlaneSection:
        return PlaneSection(self.body, min(height, self.length), self.moduli)

    def axial_stiffness_at(self, heights: Floats) -> Floats | float:
        if self.body.mesh.sweep is not None:
            return self.ends[BASE].axial_stiffness
        stations = np.linspace(0, self.length, _TAPER_STATIONS)
        return np.interp(heights, stations, [self.section_at(each).axial_stiffness for each in stations])

    def takers(self, axis: int, force: float) -> Mask:
        """The nodes that share a force along x or y.

        Where contact may open, only the pieces that it meets first do: it would pull the others off.
        """
        depths = np.sign(force) * self.body.mesh.nodes[:, axis]
        if not self._may_open:
            return np.ones(len(depths), dtype=bool)
        pieces = connected_pieces(self.body)
        return np.isin(pieces, pieces[depths <= depths.min() + 1e-6 * np.ptp(depths)])
