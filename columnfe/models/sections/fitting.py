"""Making a user's polygons meet exactly, and refusing those that are not one sound section."""

import re
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from columnfe.arrays import Floats, position_text
from columnfe.errors import InputError
from columnfe.models.sections.outlines import with_corners
from columnfe.models.sections.shapes import Corners, Region, ring, signed_area

# Both are shares of the section's size. Points typed to five digits meet, and a hairline is a slip.
_SAME = 2e-5
_HAIRLINE = 5e-4


@lru_cache(maxsize=16)
def fitted(given: tuple[Region, ...]) -> tuple[Region, ...]:
    """The regions with anticlockwise loops, and with a corner wherever a neighbour has one on their edge."""
    for index, region in enumerate(given):
        for place, loop in enumerate(region.loops):
            if len(set(loop)) < 3:
                raise InputError("needs at least three different points", _key(index, place))
    rings = [[ring(loop) for loop in region.loops] for region in given]
    typed = np.concatenate([each for loops in rings for each in loops])
    size = float(np.ptp(typed, axis=0).max())
    points = np.column_stack([_merged(values, _SAME * size) for values in typed.T])
    merged = iter(np.split(points, np.cumsum([len(each) for loops in rings for each in loops])))

    regions = []
    for index, region in enumerate(given):
        outer, *holes = (
            with_corners(_simple(next(merged), region.part, _key(index, place)), points, _SAME * size)
            for place in range(len(region.loops))
        )
        regions.append(Region(region.part, outer, tuple(holes)))
    figures = [shapely.Polygon(region.outer, region.holes) for region in regions]
    names = [region.part for region in regions]
    _refuse_stray_holes(figures, names)
    _refuse_overlaps(figures, names, size)
    _refuse_loose_pieces(figures, names)
    _refuse_hairlines(figures, names, size)
    return tuple(regions)


def _key(index: int, loop: int) -> str:
    return f"polygons.{index}." + (f"holes.{loop - 1}" if loop else "points")


def _merged(values: Floats, tolerance: float) -> Floats:
    """Values within the tolerance of each other, made equal."""
    distinct, places = np.unique(values, return_inverse=True)
    is_first = np.diff(distinct, prepend=-np.inf) > tolerance
    return distinct[is_first][np.cumsum(is_first) - 1][places]


def _simple(points: Floats, part: str, key: str) -> Corners:
    points = points[(points != np.roll(points, -1, axis=0)).any(axis=1)]
    if len(points) < 3 or not shapely.MultiPoint(points).convex_hull.area:
        raise InputError(
            f"this outline of {part!r} has no area, or is too thin beside the whole section", key
        )
    if not (figure := shapely.Polygon(points)).is_valid:
        raise InputError(
            f"this outline of {part!r} crosses or touches itself{_fault_place(figure)}. "
            "List the points in order round the edge",
            key,
        )
    return tuple((x, y) for x, y in points[:: 1 if signed_area(points) > 0 else -1].tolist())


def _fault_place(figure: Any) -> str:
    place = re.search(r"\[(\S+) (\S+)\]", shapely.is_valid_reason(figure))
    return f" at {position_text(np.array(place.groups(), dtype=float))}" if place else ""


def _near(figure: Any) -> str:
    return position_text(np.array(figure.representative_point().coords[0]))


def _refuse_stray_holes(figures: list[Any], names: list[str]) -> None:
    for index, figure in enumerate(figures):
        if not figure.is_valid or not figure.boundary.is_simple:
            raise InputError(
                f"the holes of {names[index]!r} must lie inside it, clear of its edge and of each other"
                + (f". One does not{place}" if (place := _fault_place(figure)) else ""),
                f"polygons.{index}.holes",
            )


def _refuse_overlaps(figures: list[Any], names: list[str], size: float) -> None:
    for first, second in combinations(range(len(figures)), 2):
        if (common := figures[first].intersection(figures[second])).area > 1e-12 * size**2:
            raise InputError(
                f"{names[second]!r} overlaps {names[first]!r} (polygons.{first}) by {common.area:.4g} mm^2 "
                f"near {_near(common)}. A part inside another needs a hole there",
                f"polygons.{second}",
            )


def _refuse_loose_pieces(figures: list[Any], names: list[str]) -> None:
    edges = shapely.boundary(figures)
    # Before 2.2, shapely fails on an array beside a view of itself.
    touching = shapely.length(shapely.intersection(edges[:, None], edges.copy())) > 0
    _, groups = connected_components(touching)
    loose = groups != np.bincount(groups, shapely.area(figures)).argmax()
    if loose.any():
        index = int(loose.argmax())
        gaps = np.where(loose, np.inf, shapely.distance(figures[index], figures))
        nearest = names[gaps.argmin()]
        fault = (
            "touches nothing" if touching[index].sum() == 1 else "is not joined to the rest of the section"
        )
        where = (
            f"is {gaps.min():.4g} mm from {nearest!r}" if gaps.min() else f"meets {nearest!r} only in a point"
        )
        raise InputError(
            f"{names[index]!r} {fault}: it {where}. Parts must share an edge", f"polygons.{index}"
        )


def _refuse_hairlines(figures: list[Any], names: list[str], size: float) -> None:
    """Faces that miss each other by a hair would not be glued, and nothing in the result would show it."""
    whole, reach = shapely.union_all(figures), _HAIRLINE * size / 2
    closed = whole.buffer(reach, join_style="mitre").buffer(-reach, join_style="mitre")
    for gap in shapely.get_parts(closed.difference(whole.buffer(1e-9 * size, join_style="mitre"))):
        beside = np.flatnonzero(shapely.distance(gap, figures) < reach)
        if gap.length > 100 * reach and gap.area > 1e-8 * size * gap.length and len(beside) > 1:
            raise InputError(
                f"a gap of less than {2 * reach:.2g} mm parts {' and '.join(repr(names[i]) for i in beside)} "
                f"near {_near(gap)}. Give their common edge the same points, or widen the gap",
                f"polygons.{beside[-1]}",
            )
