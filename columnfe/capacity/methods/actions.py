"""A case's supports and loads as those of a beam, in each principal plane."""

from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats
from columnfe.capacity.formulas.beam import Beam, Support
from columnfe.capacity.section.properties import SectionProperties
from columnfe.models.case import Case
from columnfe.models.column import Column
from columnfe.models.restraints import RESTRAINTS

_NOISE = 1e-9


class Actions(NamedTuple):
    """(directions, stations) by first-order theory. A positive moment compresses the direction's own side."""

    held_moments: Floats
    held_shears: Floats
    moments_per_force: Floats  # from the eccentricity
    shears_per_force: Floats
    heights: Floats  # (stations,), with mid-height among them

    def moments(self, forces: Floats | float) -> Floats:
        """(..., directions, stations) under these eccentric forces."""
        return self.held_moments + np.multiply.outer(forces, self.moments_per_force)

    @property
    def bend(self) -> bool:
        return bool(self.held_moments.any() or self.moments_per_force.any())


def effective_lengths(column: Column, section: SectionProperties) -> Floats:
    if not (column.braces or column.base_spring or column.top_spring):
        return np.full(2, column.ends.effective_length_factor * column.length)
    return np.array([_beam(column, section, plane).effective_length() for plane in range(2)])


def weight_per_length(case: Case, section: SectionProperties) -> Floats:
    """Along x, y and z."""
    return np.array(case.load.gravity()) * section.mass if case.load.self_weight else np.zeros(3)


def beam_actions(case: Case, section: SectionProperties) -> Actions:
    load, middle = case.load, case.column.length / 2
    uniform = np.array(load.lateral) + weight_per_length(case, section)[:2]
    # A moment about y raises the slope along x, and one about x lowers that along y.
    turning = np.array([[about_y, -about_x] for about_x, about_y in (load.base_moment, load.top_moment)])
    if not (uniform.any() or turning.any() or load.points or any(load.eccentricity)):
        return Actions._make((*np.zeros((4, 2, 1)), np.array([middle])))
    # A fixed base takes the force wherever it comes, even when it stands on a spring.
    base_share, planes = RESTRAINTS[case.column.restraint].base_turns, []
    for plane, direction in enumerate(section.directions):
        beam = _beam(case.column, section, plane, [middle, *(point.height for point in load.points)])
        points = [(point.height, point.force @ direction) for point in load.points]
        offset = load.eccentricity @ direction
        held = beam.actions(uniform @ direction, points, tuple(turning @ direction))
        planes.append([*held, *beam.actions(0, (), (-offset * base_share, offset))])
    found = np.array(planes).swapaxes(0, 1)
    for pair in (found[:2], found[2:]):
        moments, shears = pair
        noise = _NOISE * abs(moments).max()
        moments[abs(moments) <= noise] = shears[abs(shears) * case.column.length <= 1e3 * noise] = 0
    return Actions._make((*found, beam.heights))


def _beam(
    column: Column, section: SectionProperties, plane: int, stations: list[float] | None = None
) -> Beam:
    """The two planes get the same nodes, so that their moments belong to the same heights."""
    direction, ends = section.directions[plane], column.ends
    supports = []
    for height, held, springs in (
        (0.0, ends.base, column.base_spring),
        (column.length, ends.top, column.top_spring),
    ):
        supports += [Support(height, turns) for turns, motion in ((False, 0), (True, 3)) if motion in held]
        if springs:
            supports.append(Support(height, True, float(direction**2 @ springs[::-1])))
    for brace in column.braces:
        # A brace that is oblique to the plane would couple the two planes. Leaving it out is safe.
        if sum(direction["xy".index(axis)] ** 2 for axis in brace.along) > 1 - _NOISE:
            supports.append(Support(brace.height, False, brace.stiffness or np.inf))
    heights = [*(stations or ()), *(brace.height for brace in column.braces)]
    return Beam(column.length, section.bending_stiffness[plane], supports, heights)
