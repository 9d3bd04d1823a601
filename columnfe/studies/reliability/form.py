"""One run of OpenTURNS's FORM or SORM, and our check of what it returns."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from columnfe.arrays import Floats
from columnfe.errors import AnalysisError
from columnfe.studies.reliability.library import openturns, quiet
from columnfe.studies.reliability.space import StandardMode

_NO_ANSWER = 1e6  # so far from the limit that the line search steps back
_OFF_LIMIT = 1e-3  # standard deviations
_ASKEW = 0.015  # radians between a design point and the limit's normal; beta errs by about half its square


class DesignPoint(NamedTuple):
    mode: StandardMode
    place: Floats  # in the independent standard normal space
    beta: float
    direction: Floats  # the unit normal of the limit, towards failure

    @property
    def importance(self) -> Floats:
        """Squared slopes along each variable's own normal (Der Kiureghian's gamma). Without
        correlation they are the squared direction cosines. With it, those depend on the variables' order."""
        squares = self.mode.slopes(self.place) ** 2
        return squares / squares.sum()


def search_from(mode: StandardMode, start: Floats, *, without_slopes: bool = False) -> DesignPoint | None:
    """Abdo and Rackwitz's method takes the fewest runs, but zigzags on a curved limit. SLSQP then goes on."""
    ot = openturns()
    solvers = (
        [(ot.Cobyla(), 500)] if without_slopes else [(ot.AbdoRackwitz(), 10), (ot.NLopt("LD_SLSQP"), 40)]
    )
    for solver, iterations in solvers:
        start = _run(mode, solver, start, iterations)
        if found := _verified(mode, start):
            return found
    return None


def _run(mode: StandardMode, solver: Any, start: Floats, iterations: int) -> Floats:
    """Where the search ends, whether or not it has converged."""
    ot, state = openturns(), mode.state
    scale = float(np.linalg.norm(mode.gradient(start)))
    if not 0 < scale < np.inf:
        return start
    callbacks, answered = _Callbacks(), [start]

    def margin(place: Floats) -> list[float]:
        value = mode.margin(place) / scale
        if not np.isfinite(value):
            return [-mode.side * _NO_ANSWER]
        answered.append(place)
        return [value]

    def gradient(place: Floats) -> list[list[float]]:
        slopes = mode.gradient(place) / scale if np.isfinite(mode.margin(place)) else np.zeros(mode.size)
        if not (np.isfinite(slopes).all() and slopes.any()):
            raise _DeadEnd
        return slopes[:, None].tolist()

    function = ot.PythonFunction(
        mode.size, 1, callbacks.guard(margin, [0.0]), gradient=callbacks.guard(gradient, [[1.0]] * mode.size)
    )
    solver.setStartingPoint(start)
    solver.setMaximumIterationNumber(iterations)
    solver.setMaximumCallsNumber(4 * iterations)
    solver.setMaximumConstraintError(state.tolerance)
    solver.setMaximumResidualError(np.sqrt(state.tolerance))
    solver.setMaximumAbsoluteError(state.tolerance)
    solver.setMaximumRelativeError(state.tolerance)
    # Some versions keep no reference to the callback, and crash if it is freed during the search.
    has_failed = callbacks.has_failed
    solver.setStopCallback(has_failed)
    algorithm = ot.FORM(solver, _event(function))
    try:
        with quiet():
            algorithm.run()
        place = np.array(algorithm.getResult().getStandardSpaceDesignPoint())
    except (RuntimeError, TypeError):  # the library's own exceptions arrive as these
        place = answered[-1]
    if callbacks.error is not None and not isinstance(callbacks.error, _DeadEnd):
        raise callbacks.error
    return place


def _verified(mode: StandardMode, place: Floats) -> DesignPoint | None:
    """A design point lies on the limit, whose normal there meets the origin. A search can stall short."""
    if not np.isfinite(margin := mode.margin(place)):
        return None
    gradient = mode.gradient(place)
    if not 0 < (size := np.linalg.norm(gradient)) < np.inf:
        return None
    direction, distance = -gradient / size, float(np.linalg.norm(place))
    askew = np.linalg.norm(place - mode.side * distance * direction)
    if abs(margin) / size > _OFF_LIMIT or askew > _ASKEW * max(distance, 1):
        return None
    return DesignPoint(mode, place, mode.side * distance + float(margin / size), direction)


def second_order(found: DesignPoint) -> DesignPoint:
    """The design point with the beta of Tvedt's three-term formula, from the limit's curvatures."""
    ot, mode = openturns(), found.mode
    if mode.size == 1:
        return found
    # Where the medians fail, the formula is applied to the safe side.
    gradient, hessian = mode.side * mode.gradient(found.place), mode.side * mode.hessian(found.place)
    if not np.isfinite(hessian).all():
        raise AnalysisError(f"SORM found no curvatures for {mode.name}: {mode.evaluations.nearest_fault}")
    surface = ot.PythonFunction(
        mode.size,
        1,
        lambda _: [0.0],
        gradient=lambda _: gradient[:, None].tolist(),
        hessian=lambda _: hessian[..., None].tolist(),
    )
    try:
        with quiet():
            probability = ot.SORMResult(found.place, _event(surface), False).getEventProbabilityTvedt()
    except (RuntimeError, TypeError):
        probability = np.nan
    if not 0 < probability < 1:
        raise AnalysisError(
            f"SORM does not apply: {mode.name} is too strongly curved at its design point (FORM's beta is "
            f'{found.beta:.3f}). Use reliability.method = "importance-sampling".'
        )
    return found._replace(beta=-mode.side * float(ndtri(probability)))


def _event(function: Any) -> Any:
    ot = openturns()
    inputs = ot.RandomVector(ot.Normal(function.getInputDimension()))
    return ot.ThresholdEvent(ot.CompositeRandomVector(function, inputs), ot.Less(), 0.0)


class _DeadEnd(Exception):
    """The search stands where the margin has no slope."""


class _Callbacks:
    """An exception that passed through the library would be printed, and lose its type. It waits here."""

    def __init__(self) -> None:
        self.error: BaseException | None = None

    def has_failed(self) -> bool:
        return self.error is not None

    def guard(self, function: Callable[[Floats], Any], otherwise: Any) -> Callable[[Any], Any]:
        def guarded(place: Any) -> Any:
            try:
                if self.error is None:
                    return function(np.array(place))
            except BaseException as error:
                self.error = error
            return otherwise

        return guarded
