"""An equilibrium path: first the constant loads, then the growing one, through its peak."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from columnfe.capacity.fibre.equilibrium import (
    PathProblem,
    Point,
    add_constant_loads,
    at_rest,
    deform,
    facing_load,
)
from columnfe.capacity.fibre.refusals import missing
from columnfe.capacity.fibre.section import RUPTURE, Usage
from columnfe.errors import AnalysisError

# Why a stretch of the path ends. Only the first three can end its rise with a capacity.
LIMIT, INSTABILITY, BIFURCATION = "limit", "instability", "bifurcation"
OVERLOADED, OUT_OF_RANGE, _DIVERGED, _RISING, _DONE = "overloaded", "range", "diverged", "rising", "done"

_STRIDE = 0.2  # of the largest strain so far, or of the typical strain
_FINE, _COARSE = 1e-7, 0.02  # of a stride: how closely the end of a rise and of a fall is located
_NEAR = 1e-5  # of a stride: a refused point so near stands for one that cannot be found
_FALL = 0.85  # of the peak: where the path is left
_MOST_TRIALS = 1000
_MOST_CROSSINGS = 50


class Path(NamedTuple):
    points: list[Point]  # from the one with all constant loads
    peak: Point
    ending: str  # of the rise to the peak
    earlier_peak: float | None = None  # a lower one, from which the load recovered
    limit: Usage | None = None  # that ends the rise


def follow(system: PathProblem, start: float = 0.0, density: int = 1) -> Path:
    """The peak is where a material reaches its limit, or the tangent stiffness stops being positive.

    The growing load reaches its `start` in step with the constant ones. A `density` shortens the steps.
    """
    points = [at_rest(system, start)]
    rising = partial(_judge, system, None)
    if system.has_constant_loads:
        ending, refused = _march(points, partial(add_constant_loads, system), _share_left, rising, _COARSE)
        if ending != _DONE:
            _limit(system, refused)
            return Path(points[-1:], points[-1], OVERLOADED)
    return go_on_from(system, points[-1], density)


def go_on_from(system: PathProblem, loaded: Point, density: int) -> Path:
    """From a point that carries the constant loads."""
    points, rising = [facing_load(system, loaded)], partial(_judge, system, None)
    march = partial(_march, points, partial(deform, system), lambda point: _stride(system, point) / density)
    earlier = None
    while True:
        (ending, refused), peak = march(rising, _FINE), points[-1]
        if ending == _DIVERGED:
            raise AnalysisError("the nonlinear analysis does not converge before it reaches a peak")
        if ending != INSTABILITY:
            return Path(points, peak, ending, earlier, _limit(system, refused))
        ending, _ = march(partial(_judge, system, peak), _COARSE, first=0.05)
        if ending != _RISING:
            is_fork = ending == BIFURCATION and points[-1] is peak
            return Path(points, peak, BIFURCATION if is_fork else INSTABILITY, earlier)
        earlier = earlier or peak.load


def first_yield(system: PathProblem, path: Path) -> Point | None:
    """Where the first fibre yields, if it does so before the peak."""
    return crossing(system, path, lambda point: system.fibres.yielding(point.response).ratio - 1)


def crossing(system: PathProblem, path: Path, excess: Callable[[Point], float]) -> Point | None:
    """Where the `excess` first reaches zero, if it does so before the peak."""
    rise = path.points[: [point is path.peak for point in path.points].index(True) + 1]
    index = next((index for index, point in enumerate(rise) if excess(point) > -1e-6), None)
    if not index or excess(rise[index]) <= 0:
        return None if index is None else rise[index]
    before, after = rise[index - 1 : index + 1]
    whole = float(system.control(before) @ (after.unknowns - before.unknowns))

    def between(step: float) -> Point:
        return before if step == 0 else after if step == whole else deform(system, before, step) or after

    # Regula falsi, in its Illinois form: importing scipy.optimize takes as long as the whole path.
    (kept, at_kept), (last, at_last), found = (0.0, excess(before)), (whole, excess(after)), after
    for _ in range(_MOST_CROSSINGS):
        step = last - at_last * (last - kept) / (at_last - at_kept)
        value = excess(found := between(step))
        kept, at_kept = (last, at_last) if value * at_last < 0 else (kept, at_kept / 2)
        last, at_last = step, value
        if abs(value) < 1e-7 or abs(last - kept) < 1e-5 * abs(last):
            break
    return found


def _share_left(point: Point) -> float:
    return min(0.25, 1 - point.share)


def _stride(system: PathProblem, point: Point) -> float:
    return _STRIDE * max(1, max(abs(strain).max() for strain in point.response.strains) / system.strain)


def _judge(system: PathProblem, peak: Point | None, point: Point) -> str | None:
    """Why the path may not go on to this point. Past a `peak` it need not be stable."""
    if system.fibres.failure(point.response).ratio > 1:
        return LIMIT
    if not system.is_in_range(point.unknowns):
        return OUT_OF_RANGE
    if peak is None:
        return None if point.is_stable else INSTABILITY
    if point.load > peak.load * (1 + 1e-9):
        return _RISING if point.is_stable else BIFURCATION
    return _DONE if point.load < _FALL * peak.load else None


def _march(
    points: list[Point],
    advance: Callable[[Point, float], Point | None],
    stride: Callable[[Point], float],
    judge: Callable[[Point], str | None],
    tolerance: float,
    first: float = 1.0,
) -> tuple[str, Point | None]:
    """Add points until the judge objects however short the step. A long step may just have left the path."""
    step, ahead, streak, spaced = first * stride(points[-1]), 0.0, 0, len(points)
    refusal: tuple[str, Point | None] = _DIVERGED, None
    for _ in range(_MOST_TRIALS):
        if (full := stride(points[-1])) <= 1e-12:
            return _DONE, None
        if ahead:  # the distance to a point that was refused: bisect, and now and then try it again
            step = min(step, ahead if streak >= 3 else ahead / 2)
        step = min(step, full)
        trial = advance(points[-1], step)
        verdict = _DIVERGED if trial is None else judge(trial)
        if trial is not None and verdict in (None, _RISING, _DONE):
            points[spaced:] = [trial]  # of a run of short steps, only the last is kept
            spaced += step > full / 40
            if verdict:
                return verdict, None
            step, ahead, streak = 2 * step, max(ahead - step, 0), streak + 1
        elif trial is None and 0 < ahead < _NEAR * full:
            return refusal  # Newton's method stalls on the very corner at which the last fibres yield
        elif step < tolerance * full or (verdict == INSTABILITY and _is_level(points[-1], step)):
            return verdict or _DIVERGED, trial
        elif trial is None:
            step /= 2
        else:
            ahead, streak, refusal = step, 0, (verdict or _DIVERGED, trial)
    return _DIVERGED, None


def _is_level(point: Point, step: float) -> bool:
    return bool(abs(point.direction[-1]) * step < 1e-9 * point.load)


def _limit(system: PathProblem, refused: Point | None) -> Usage | None:
    """The limit that a refused point exceeds. One that is not known is an error."""
    fibres = system.fibres
    if refused is None or (usage := fibres.failure(refused.response)).ratio <= 1:
        return None
    if usage.kind == RUPTURE and fibres.parts[usage.part].law.tensile_strength is None:
        advice = ", yet is stretched. Give it, or 0 for no tension"
        raise missing(usage.part, fibres.materials[usage.part], "f_t", advice)
    return usage
