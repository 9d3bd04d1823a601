"""A failure mode's margin as a function of independent standard normal variables."""

from itertools import combinations
from typing import Any

import numpy as np

from columnfe.arrays import Floats
from columnfe.errors import AnalysisError, InputError
from columnfe.studies.reliability.limit_states.base import COLLAPSED, LimitState

FARTHEST = 37.0  # standard deviations: the probability beyond is about the least that a float holds
ASIDE = 2.0  # standard deviations, by which a variable is moved to see whether it matters at all
_CURVATURE_STEP = {False: 0.02, True: 0.2}  # by whether the model is costly, and so less smooth


class Evaluations:
    """A limit state's margins by correlated normal values, each worked out once. NaN is no answer."""

    def __init__(self, state: LimitState) -> None:
        self.state = state
        self.known: dict[tuple[float, ...], Floats] = {}
        self.faults: list[tuple[float, str]] = []  # how far out the model gave no answer, and why

    def __call__(self, normals: Floats) -> Floats:
        key = tuple(normals.tolist())
        if key not in self.known:
            self.known[key] = self._margins(normals)
        return self.known[key]

    @property
    def nearest_fault(self) -> str:
        return min(self.faults)[1] if self.faults else ""

    def _margins(self, normals: Floats) -> Floats:
        try:
            with np.errstate(all="ignore"):
                return self.state.margins(self.state.study.point(normals))
        except (InputError, AnalysisError) as error:
            if not normals.any():
                raise
            self.faults.append((float(np.linalg.norm(normals)), str(error)))
            return np.full(len(self.state.modes), np.nan)


class StandardMode:
    """Differences move one of the correlated normals at a time. A step in a strength or a load then leaves
    the other variables exactly as they were, and needs no new solve."""

    def __init__(self, evaluations: Evaluations, index: int) -> None:
        self.evaluations, self.state, self._index = evaluations, evaluations.state, index
        self.name = ": ".join(filter(None, (self.state.name, self.state.modes[index])))
        self.factor = self.state.study.factor
        self.size = len(self.factor)
        self.origin = np.zeros(self.size)
        self.side = 1.0 if self.margin(self.origin) >= 0 else -1.0  # -1 where the medians fail

    def at_normals(self, normals: Floats) -> float:
        return float(self.evaluations(normals)[self._index])

    def margin(self, place: Floats) -> float:
        return self.at_normals(self.factor @ place) if np.linalg.norm(place) <= FARTHEST + 0.2 else np.nan

    def has_buckled(self, margin: Any) -> Any:
        """Whether a margin only marks the loss of equilibrium, which the system has a smooth mode for."""
        return self.state.leaves_buckling & (margin < -np.log(COLLAPSED) / 2)

    def slopes(self, place: Floats) -> Floats:
        """With respect to each variable's own normal."""
        normals, step = self.factor @ place, self.state.step
        ahead = np.array([self.at_normals(each) for each in normals + step * np.eye(self.size)])
        if not self.state.steps_both_ways:
            return (ahead - self.at_normals(normals)) / step
        return (ahead - [self.at_normals(each) for each in normals - step * np.eye(self.size)]) / (2 * step)

    def gradient(self, place: Floats) -> Floats:
        return self.slopes(place) @ self.factor

    def hessian(self, place: Floats) -> Floats:
        normals, step = self.factor @ place, _CURVATURE_STEP[self.state.is_costly]
        moves = step * np.eye(self.size)

        def bend(move: Floats) -> float:
            return (
                self.at_normals(normals + move)
                + self.at_normals(normals - move)
                - 2 * self.at_normals(normals)
            )

        matrix = np.diag([bend(move) for move in moves])
        for pair in combinations(range(self.size), 2):
            own = matrix[pair, pair].sum()
            matrix[pair] = matrix[pair[::-1]] = (bend(moves[list(pair)].sum(axis=0)) - own) / 2
        return self.factor.T @ matrix @ self.factor / step**2

    def visited(self) -> tuple[Floats, Floats]:
        """The (n, variables) places where the model has answered so far, and their margins."""
        known = self.evaluations.known
        margins = np.array([each[self._index] for each in known.values()])
        places = np.linalg.solve(self.factor, np.array(list(known)).T).T
        return places[np.isfinite(margins)], margins[np.isfinite(margins)]

    def nearest_crossing(self) -> Floats | None:
        """The nearest place visited that lies across the limit from the medians."""
        places, margins = self.visited()
        across = places[((margins < 0) == (self.side > 0)) & ~self.has_buckled(margins)]
        return across[np.linalg.norm(across, axis=1).argmin()] if len(across) else None


def unit(vector: Floats) -> Floats:
    return vector / (np.linalg.norm(vector) or 1.0)
