"""A column traced with each bow that may govern, to find the one under which it carries least."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats
from columnfe.capacity.fibre.bows import Bow, bow_shapes, code_bow
from columnfe.capacity.fibre.path import BIFURCATION, OUT_OF_RANGE, OVERLOADED, Path, follow
from columnfe.capacity.fibre.refusals import NotModelled, Overloaded, refuse_loose_parts
from columnfe.capacity.fibre.rod import LARGEST_ROTATION, Rod
from columnfe.errors import AnalysisError
from columnfe.models.case import Case

_RIVAL = 2  # a mode across the first is tried too, if its load is below this multiple of the first's


class Trial(NamedTuple):
    shape: Bow
    bow: float  # over the length
    rod: Rod
    path: Path

    @property
    def load(self) -> float:
        return self.path.peak.load * self.rod.load_scale


class BowTrials:
    """A bow that is given lies in the first mode. Any other takes the plane of most harm."""

    def __init__(
        self, case: Case, refinement: int = 1, like: Case | None = None, *, stiffened: bool = False
    ) -> None:
        refuse_loose_parts(case)
        if len(case.bearing_parts()) < len(case.column.section.materials()):
            raise NotModelled("plane sections need the plate to bear on every part", "load.bears_on")
        self.case, column = case, case.column
        self._straight = rod = Rod(case, refinement, like, stiffened=stiffened)
        is_eccentric = any(case.load.eccentricity) and (column.ends.top_turns or column.ends.base_turns)
        is_pushed = is_eccentric or bool(rod.actions.constant[..., :2].any())
        self._has_sides = is_pushed or not rod.fibres.repeats_after(180)
        firsts, self.others = bow_shapes(rod, _leaning(case))
        has_axes = self._has_sides or column.braces or column.base_spring or column.top_spring
        self.first = self._worst(firsts if has_axes or not rod.fibres.repeats_after(90) else firsts[:1])

    @cached_property
    def across(self) -> Trial | None:
        """With the bow in the other plane, where that may be worse."""
        if not (self.first.bow and self.others):
            return None
        is_near = self.others[0].critical_load < _RIVAL * self.first.shape.critical_load
        return self._worst(self.others) if is_near or self.first.path.ending == BIFURCATION else None

    def governing(self) -> Trial:
        # At a fork the column leaves the plane of its bow, where no real column is straight either.
        is_free = self.case.column.bow is None or self.first.path.ending == BIFURCATION
        rival = self.across if is_free else None
        return rival if rival and rival.load < self.first.load else self.first

    def _worst(self, shapes: list[Bow]) -> Trial:
        if self.case.column.bow == 0:
            shapes = shapes[:1]
        elif self._has_sides:
            shapes = shapes + [shape.reversed() for shape in shapes]
        trials = [self._trace(shape) for shape in shapes]
        lowest = min(trial.load for trial in trials)
        return next(trial for trial in trials if trial.load <= lowest * (1 + 1e-9))

    def _trace(self, shape: Bow) -> Trial:
        column, load = self.case.column, self.case.load
        bow = code_bow(column, shape.direction) if column.bow is None else column.bow
        rod = self._straight.bowed(shape.variables * bow * column.length)
        path = alone = follow(rod)
        # A section without tensile strength needs compression to carry its other loads at all.
        if path.ending == OVERLOADED and (force := load.preload + (load.axial or 0)) > 0:
            path = follow(rod, force / rod.load_scale)
        if path.ending == OVERLOADED:
            loads = " and ".join(f"load.{key}" for key in load.others() if key != "preload")
            raise Overloaded(
                f"before any axial force, the column finds no stable equilibrium beyond "
                f"{100 * alone.peak.share:.0f} % of {loads}"
                + ", and the case's own axial force does not help"
                * (path is not alone)
            )
        if path.ending == OUT_OF_RANGE:
            raise AnalysisError(
                f"the column reaches neither a peak nor a material's limit before it has rotated by "
                f"{np.degrees(LARGEST_ROTATION):.0f} degrees or lost half its length"
            )
        return Trial(shape, bow, rod, path)


def _leaning(case: Case) -> Floats:
    """Roughly the line along which the loads deflect the column."""
    load = case.load
    pushes = [load.eccentricity, load.lateral, *(point.force for point in load.points)]
    pushes += [(about_y, -about_x) for about_x, about_y in (load.top_moment, load.base_moment)]
    return np.array(next((push for push in pushes if any(push)), (0.0, 0.0)))
