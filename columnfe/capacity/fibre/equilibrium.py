"""One step along an equilibrium path, by Newton's method."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol

import numpy as np

from columnfe.arrays import Floats
from columnfe.capacity.fibre.section import FibreSection, Response

_TOLERANCE = 1e-10
_ITERATIONS = 30
_HALVINGS = 8
_SHORT = 0.002  # a step, in typical strains


class Linearisation(NamedTuple):
    residual: Floats  # (n,)
    jacobian: Callable[[], Floats]  # (n, n + 1)
    response: Response


class PathProblem(Protocol):
    """Equations in n unknowns and then the growing load, all scaled to be near 1 at a typical strain."""

    fibres: FibreSection
    size: int  # n + 1
    strain: float  # the typical one
    has_constant_loads: bool

    def equations(self, unknowns: Floats, share: float, memory: tuple[Any, ...] | None) -> Linearisation:
        """With this `share` of the constant loads."""

    def is_stable(self, jacobian: Floats) -> bool: ...

    def control(self, point: "Point") -> Floats:
        """A linear form of the unknowns, in typical strains, that keeps growing beyond this point."""

    def is_in_range(self, unknowns: Floats) -> bool: ...


class Point(NamedTuple):
    unknowns: Floats
    share: float
    response: Response
    is_stable: bool
    direction: Floats  # in which it was reached

    @property
    def load(self) -> float:
        return float(self.unknowns[-1])


def at_rest(system: PathProblem, start: float) -> Point:
    zero = np.zeros(system.size)
    return Point(zero, 0.0, system.equations(zero, 0.0, None).response, True, np.append(zero[1:], start))


def facing_load(system: PathProblem, point: Point) -> Point:
    """The same point, about to take the growing load."""
    jacobian = system.equations(point.unknowns, point.share, point.response.memory).jacobian()
    return point._replace(direction=np.append(np.linalg.solve(jacobian[:, :-1], -jacobian[:, -1]), 1))


def add_constant_loads(system: PathProblem, point: Point, step: float) -> Point | None:
    guess = point.unknowns + step * point.direction
    return _settle(system, point, guess, point.share + step, np.eye(system.size)[-1], step)


def deform(system: PathProblem, point: Point, step: float) -> Point | None:
    trial = _go_on(system, point, step)
    if trial or step > _SHORT:
        return trial
    # Where a whole sheet yields at once, the path has a corner. The tangent just beyond it leads the way.
    jacobian = system.equations(_ahead(system, point, step)[1], point.share, point.response.memory).jacobian()
    tangent = np.linalg.svd(jacobian)[2][-1]
    rises = (tangent[-1] > 0) == system.is_stable(jacobian)
    return _go_on(system, point._replace(direction=tangent if rises else -tangent), step)


def _ahead(system: PathProblem, point: Point, step: float) -> tuple[Floats, Floats]:
    control = system.control(point)
    return control, point.unknowns + step * point.direction / (control @ point.direction)


def _go_on(system: PathProblem, point: Point, step: float) -> Point | None:
    control, guess = _ahead(system, point, step)
    trial = _settle(system, point, guess, point.share, control, step)
    # A stable path cannot fall: such a step has turned back, or leapt over a peak.
    if trial and trial.is_stable and point.is_stable and trial.load < point.load - 100 * _TOLERANCE:
        return None
    return trial


def _settle(
    system: PathProblem, start: Point, unknowns: Floats, share: float, control: Floats, step: float
) -> Point | None:
    """The equilibrium at which `control` has the value that it has at the guess."""
    memory = start.response.memory
    equations = system.equations(unknowns, share, memory)
    error = np.linalg.norm(equations.residual)
    # Where nearly all fibres have yielded, the tangent would send the guess far away.
    reach = 10 * max(1, abs(unknowns).max())
    for _ in range(_ITERATIONS):
        jacobian = equations.jacobian()
        if error <= _TOLERANCE * max(1, abs(unknowns[-1])):
            direction = (unknowns - start.unknowns) / step
            return Point(unknowns, share, equations.response, system.is_stable(jacobian), direction)
        try:
            change = np.linalg.solve(np.vstack([jacobian, control]), np.append(-equations.residual, 0))
        except np.linalg.LinAlgError:
            return None
        change *= min(1, reach / abs(change).max())
        for _ in range(_HALVINGS):
            equations = system.equations(unknowns + change, share, memory)
            if (new_error := np.linalg.norm(equations.residual)) < error:
                break
            change /= 3
        else:
            return None
        unknowns, error = unknowns + change, new_error
    return None
