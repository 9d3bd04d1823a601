"""The transformed section: plane sections stay plane, and each part counts by its modulus along z."""

from collections.abc import Collection
from typing import Protocol

import numpy as np

from columnfe.arrays import Floats
from columnfe.models.material import Material
from columnfe.models.sections.shapes import cross

# In the integral for the shear stiffness: strips between neighbouring corners, and about the most in all.
_STRIPS = 64
_MOST_STRIPS = 4096


class Outlined(Protocol):
    def outlines(self, *, top: bool = False) -> dict[str, list[Floats]]: ...

    def materials(self) -> dict[str, Material]: ...


class TransformedSection:
    """The stiffnesses of a section, or of some of its `parts`. A user's mesh may differ at its `top`."""

    def __init__(self, section: Outlined, parts: Collection[str] | None = None, *, top: bool = False) -> None:
        self.outlines = outlines = {
            part: rings for part, rings in section.outlines(top=top).items() if parts is None or part in parts
        }
        materials = section.materials()
        self._parts = list(outlines)
        self._compliances = np.array([materials[part].compliance() for part in outlines])
        self._moduli = 1 / self._compliances[:, 2, 2]
        rings = [ring for own in outlines.values() for ring in own]
        # (edges, 2) twice, and the part that each edge bounds.
        self._starts = np.concatenate(rings)
        self._ends = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings])
        self._owners = np.repeat(np.arange(len(outlines)), [sum(map(len, own)) for own in outlines.values()])

        # Moments about a far origin would lose their digits.
        middle = (self._starts.min(axis=0) + self._starts.max(axis=0)) / 2
        self._areas, first_moments, _ = self._moments_about(middle)
        self.axial_stiffness = float(self._moduli @ self._areas)
        self.centroid: Floats = middle + self._moduli @ first_moments / self.axial_stiffness
        self.centroid[abs(self.centroid) < 1e-13 * np.ptp(self._starts, axis=0)] = 0
        _, self._first_moments, second_moments = self._moments_about(self.centroid)
        # The integrals of E [x x, x y; x y, y y]: the first entry resists bending about y.
        self.bending_stiffness: Floats = np.einsum("p,pij->ij", self._moduli, second_moments)

    def principal_directions(self) -> Floats:
        """Rows: the direction of deflection nearer to x, and the one nearer to y."""
        (xx, xy), (_, yy) = self.bending_stiffness
        if abs(xy) <= 1e-9 * (xx + yy):
            return np.eye(2)
        directions = np.linalg.eigh(self.bending_stiffness)[1].T
        return directions[np.argsort(-abs(directions[:, 0]), kind="stable")]

    def strain_gradient(self, force: float, point: Floats) -> Floats:
        """The change of axial strain per mm of x and y, under a compressive `force` through `point`."""
        return np.linalg.solve(self.bending_stiffness, -force * (point - self.centroid))

    def corner_stresses(self, force: float, point: Floats) -> dict[str, Floats]:
        """The axial stress, positive in tension, at the corners of each part's outlines."""
        gradient = self.strain_gradient(force, point)
        strains = -force / self.axial_stiffness + (self._starts - self.centroid) @ gradient
        return {
            part: self._moduli[index] * strains[self._owners == index]
            for index, part in enumerate(self._parts)
        }

    def part_forces(self, force: float, point: Floats) -> dict[str, float]:
        """The compressive force in each part."""
        bending = self._first_moments @ self.strain_gradient(force, point)
        forces = self._moduli * (self._areas * force / self.axial_stiffness - bending)
        return dict(zip(self._parts, forces.tolist(), strict=True))

    def shear_stiffness(self, direction: Floats) -> float:
        """G A_s for shear along a principal direction, from the energy of Jourawski's shear flow.

        1 / (G A_s) is the integral of (Q / EI)^2 / (G b) across the section, with Q the first moment of E
        beyond the cut and G b summed along it. One rectangle gives 5/6 G A.
        """
        axes = np.array([direction, [-direction[1], direction[0]]]).T
        starts, ends = (self._starts - self.centroid) @ axes, (self._ends - self.centroid) @ axes
        breaks = np.unique(starts[:, 0].round(9))
        count = int(np.clip(_MOST_STRIPS // len(breaks), 2, _STRIPS))
        edges = np.append(np.linspace(breaks[:-1], breaks[1:], count, endpoint=False).T.ravel(), breaks[-1])
        cuts, widths = (edges[:-1] + edges[1:]) / 2, np.diff(edges)
        chords = self._chords(starts, ends, cuts)

        strips = self._moduli @ chords * widths
        first_moment = np.cumsum(strips * cuts) - strips / 2 * (cuts + widths / 4)
        shear_moduli = 1 / (self._compliances[:, [5, 4], [5, 4]] @ direction**2)
        bending, resistance = direction @ self.bending_stiffness @ direction, shear_moduli @ chords
        solid = resistance > 0  # a cut through round-off beyond the last corner meets nothing
        return float(1 / ((first_moment[solid] / bending) ** 2 / resistance[solid] @ widths[solid]))

    def _chords(self, starts: Floats, ends: Floats, cuts: Floats) -> Floats:
        """(parts, cuts): the length of each part on the lines where the first coordinate is a sorted cut."""
        first, last = np.searchsorted(cuts, np.sort([starts[:, 0], ends[:, 0]], axis=0))
        edge = np.repeat(np.arange(len(starts)), last - first)
        cut = np.arange(len(edge)) + (last - np.cumsum(last - first))[edge]
        run, rise = (ends - starts)[edge].T
        crossings = starts[edge, 1] + (cuts[cut] - starts[edge, 0]) / run * rise
        chords = np.zeros((len(self._parts), len(cuts)))
        np.add.at(chords, (self._owners[edge], cut), -np.sign(run) * crossings)
        return chords

    def _moments_about(self, origin: Floats) -> tuple[Floats, Floats, Floats]:
        """Each part's area, first moments (parts, 2) and second moments (parts, 2, 2), by Green's theorem."""
        starts, ends = self._starts - origin, self._ends - origin
        weights = (self._owners == np.arange(len(self._parts))[:, None]) * cross(starts, ends)
        sums = starts + ends
        second = sum(np.einsum("pe,ei,ej->pij", weights, each, each) for each in (starts, ends, sums)) / 24
        return weights.sum(axis=1) / 2, weights @ sums / 6, np.asarray(second)
