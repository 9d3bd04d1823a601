"""The design points of every failure mode, or the reason why a mode has none."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats
from columnfe.errors import AnalysisError
from columnfe.results.reliability import CANNOT_FAIL, NEGLIGIBLE
from columnfe.studies.reliability.errors import AlwaysFails, CannotFail, NotConverged
from columnfe.studies.reliability.form import DesignPoint, search_from
from columnfe.studies.reliability.screening import first_estimate, is_hidden, is_negligible
from columnfe.studies.reliability.space import ASIDE, FARTHEST, StandardMode, unit

_RADII = (2.0, 4.0, 8.0, 16.0, FARTHEST)
_LEAST_REACH = 8.0  # to which no failure must be found, before that is reported
_UNIMPORTANT = 0.01
_SAME_DIRECTION = 0.98
_MOST_POINTS = 8


class Unchanging(AnalysisError):
    """No variable moves the margin. Unlike `CannotFail`, that says nothing about the column."""


class Findings(NamedTuple):
    points: list[DesignPoint]  # the likeliest first
    others: dict[str, str]  # the status of each mode that has no design point


def find_design_points(modes: Sequence[StandardMode]) -> Findings:
    points: list[DesignPoint] = []
    others: dict[str, str] = {}
    errors: list[tuple[StandardMode, AnalysisError]] = []

    if buckled := [each for each in modes if each.has_buckled(each.margin(each.origin))]:
        raise NotConverged(
            f"the column has buckled at the medians, so beta is negative, and {buckled[0].state.name} has no "
            'slope to follow. Use fe-buckling, or reliability.method = "monte-carlo".'
        )
    for mode in sorted(modes, key=first_estimate):
        if (mode.state.is_costly or first_estimate(mode) > FARTHEST) and is_negligible(mode, points):
            others[mode.name] = NEGLIGIBLE
            continue
        try:
            points += _design_points(mode)
        except (CannotFail, Unchanging, NotConverged) as error:
            errors.append((mode, error))
    for mode, failure in errors:
        if isinstance(failure, NotConverged) and not (is_negligible(mode, points) or is_hidden(mode, points)):
            raise failure
        others[mode.name] = NEGLIGIBLE if isinstance(failure, NotConverged) else CANNOT_FAIL
    if not points:
        mode, failure = min(errors, key=lambda each: isinstance(each[1], Unchanging))
        whole = " or ".join(dict.fromkeys(each.state.name for each in modes))
        raise type(failure)(str(failure).replace(mode.name, whole, 1))
    return Findings(sorted(points, key=lambda each: each.beta), others)


def _design_points(mode: StandardMode) -> list[DesignPoint]:
    """A variable that acts alike in both directions, such as an eccentricity about 0, misleads a search. It
    either has no slope, and the search stops at a saddle, or gives a second design point in the mirror."""
    found = [search_from(mode, mode.origin) or _search_again(mode)]
    saddles = set()
    for index, point in enumerate(found):  # the list grows meanwhile
        downhill = list(_nearer_starts(point))
        for start in (*downhill, *_mirrored_starts(point)):
            is_known = any(
                unit(start) @ unit(each.place) > _SAME_DIRECTION for each in found if each is not point
            )
            rival = None if is_known or len(found) >= _MOST_POINTS else search_from(mode, start)
            if rival and all(rival.direction @ each.direction < _SAME_DIRECTION for each in found):
                found.append(rival)
                if downhill and abs(rival.beta) < abs(point.beta):
                    saddles.add(index)
    found = [point for index, point in enumerate(found) if index not in saddles]
    nearest = min(found, key=lambda each: abs(each.beta))
    if _is_overtaken(nearest):
        found.append(nearest := _search_again(mode))
        if _is_overtaken(nearest):
            raise _not_converged(mode)
    return found if mode.side > 0 else [nearest]


def _is_overtaken(point: DesignPoint) -> bool:
    crossing = point.mode.nearest_crossing()
    return crossing is not None and bool(np.linalg.norm(crossing) < 0.99 * abs(point.beta) - 0.01)


def _nearer_starts(point: DesignPoint) -> Iterator[Floats]:
    """Places, to either side along a variable of no importance, near which the limit comes closer."""
    mode = point.mode
    normals, steepness = mode.factor @ point.place, np.linalg.norm(mode.gradient(point.place))
    for move in ASIDE * np.eye(mode.size)[point.importance < _UNIMPORTANT]:
        for moved in (normals + move, normals - move):
            place = np.linalg.solve(mode.factor, moved)
            if (
                np.linalg.norm(place) + mode.side * mode.at_normals(moved) / steepness
                < abs(point.beta) - 0.02
            ):
                yield place


def _mirrored_starts(point: DesignPoint) -> Iterator[Floats]:
    """Mirror images, in one variable or in all, that are far less safe than the slopes here would have it."""
    mode = point.mode
    normals, slopes = mode.factor @ point.place, mode.slopes(point.place)
    least = 0.02 * np.linalg.norm(mode.gradient(point.place))
    for move in (*np.diag(-2 * normals)[point.importance >= _UNIMPORTANT], -2 * normals):
        notable = 0.3 * min(float(slopes @ move), mode.margin(mode.origin))
        if mode.side > 0 and slopes @ move > least and mode.at_normals(normals + move) < notable:
            yield np.linalg.solve(mode.factor, normals + move)


def _search_again(mode: StandardMode) -> DesignPoint:
    """Look for any point across the limit, and search from where the way to it crosses."""
    reach = _explore(mode) if mode.nearest_crossing() is None else FARTHEST
    crossing = mode.nearest_crossing()
    if crossing is None:
        raise _never_crosses(mode, reach)
    near, far = 0.0, 1.0
    for _ in range(8):
        middle = (near + far) / 2
        near, far = (middle, far) if mode.side * mode.margin(middle * crossing) > 0 else (near, middle)
    for without_slopes in (False,) if mode.state.is_costly else (False, True):
        if found := search_from(mode, near * crossing, without_slopes=without_slopes):
            return found
    raise _not_converged(mode)


def _explore(mode: StandardMode) -> float:
    """Walk outwards along several rays. Gives the distance to which the steepest could be followed."""
    slopes = -mode.side * np.nan_to_num(mode.slopes(mode.origin))
    # Bounded variables do their worst all together, whatever their slopes.
    main = [slopes @ mode.factor, np.linalg.solve(mode.factor, np.sign(slopes))] if slopes.any() else []
    diagonal = np.ones(mode.size)
    rays = [unit(each) for each in (*main, *mode.factor, *-mode.factor, diagonal, -diagonal)]
    reach = 0.0
    for radius in _RADII:
        margins = np.array([mode.margin(radius * ray) for ray in rays])
        if np.isfinite(margins[: len(main) or None]).any():
            reach = radius
        if mode.nearest_crossing() is not None:
            break
    return reach


def _never_crosses(mode: StandardMode, reach: float) -> AnalysisError:
    _, margins = mode.visited()
    if np.ptp(margins) <= 1e-9 * abs(margins).max():
        cause = "none of the random variables changes it."
        return (
            Unchanging(f"{mode.name} cannot fail: {cause}")
            if mode.side > 0
            else AlwaysFails(f"{mode.name} always fails: {cause}")
        )
    if reach < _LEAST_REACH:
        return NotConverged(
            f"{mode.name} {'does not fail' if mode.side > 0 else 'fails'} wherever it could be worked out, "
            "so there is no reliability index. Within a few standard deviations, the model stops with: "
            f"{mode.evaluations.nearest_fault}"
        )
    extent = f"within {reach:g} standard deviations of the medians, so there is no reliability index to give."
    if mode.side > 0:
        return CannotFail(f"{mode.name} cannot fail: no failure was found {extent}")
    return AlwaysFails(f"{mode.name} always fails: no safe point was found {extent}")


def _not_converged(mode: StandardMode) -> NotConverged:
    fault = mode.evaluations.nearest_fault
    return NotConverged(
        f"the search for the design point of {mode.name} did not converge. The limit state may have a kink "
        'or a jump there: use reliability.method = "monte-carlo".'
        + f" On the way, the model stopped with: {fault}"
        * bool(fault)
    )
