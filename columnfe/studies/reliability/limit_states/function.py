"""A limit state that the user wrote in Python."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from columnfe.api.column_result import Result
from columnfe.arrays import Floats
from columnfe.errors import AnalysisError, InputError, suggest
from columnfe.models.case import Case
from columnfe.models.reliability import MODEL_UNCERTAINTY
from columnfe.studies.reliability.limit_states.base import LimitState
from columnfe.studies.reliability.numbers import values_of
from columnfe.studies.reliability.study import Study


class Realisation(dict[str, float]):
    """The random variables' values by name. Any other number of the case is here too, by its dotted path."""

    def __init__(self, state: "Function", point: Floats) -> None:
        super().__init__(state.study.fixed | state.study.values_at(point))
        self._state, self._point = state, point

    @cached_property
    def case(self) -> Case:
        """The case with these values."""
        return self._state.study.case_at(self._point)

    def analyse(self) -> Result:
        """Analyse `case` on a mesh with the topology of the mean's, so that its results vary smoothly."""
        from columnfe.studies.reliability.limit_states.solid import analyse_like

        self._state.solves()
        return Result(**vars(analyse_like(self.case, self._state.study.case, self._state.solver)))

    def __missing__(self, path: str) -> float:
        numbers = self._state.study.numbers
        values = numbers.values | values_of(self.case) if numbers else {}
        own = numbers.own_spelling(path) if numbers else path
        if own not in self and own not in values:
            raise KeyError(f"no variable or number {path!r}. {suggest(str(path), [*self, *values])}")
        return self[own] if own in self else values[own]


class Function(LimitState):
    step = 2e-3  # wide, since the function may be rough
    steps_both_ways = True
    tolerance = 1e-5

    def __init__(self, function: Callable[[Realisation], Any], study: Study, solver: str) -> None:
        super().__init__(function_name(function), study)
        self._function, self.solver = function, solver

    def solves(self) -> None:
        self.is_costly, self.steps_both_ways, self.tolerance = True, False, 1e-4

    def prepare(self) -> None:
        # A fault at the means is a fault in the function, so its own exception is left to show.
        self._margin(self.study.means)

    def margins(self, point: Floats) -> Floats:
        try:
            margin = self._margin(point)
        except (ArithmeticError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise AnalysisError(f"{self.name} raised {error!r} at {self.study.values_at(point)}.") from error
        return np.array([margin])

    def _margin(self, point: Floats) -> float:
        self._count_run()
        values = Realisation(self, point)
        given = self._function(values)
        is_pair = isinstance(given, tuple | list) and len(given) == 2
        if not all(map(_is_number, given if is_pair else [given])):
            raise TypeError(
                f"{self.name} must return a margin that is negative at failure, or a pair "
                f"(resistance, effect), not {given!r}"
            )
        margin = values.get(MODEL_UNCERTAINTY, 1.0) * given[0] - given[1] if is_pair else given
        if not math.isfinite(margin):
            raise AnalysisError(f"{self.name} gives {margin} at {dict(values)}.")
        return float(margin)


def function_name(function: Callable[..., Any]) -> str:
    name = getattr(function, "__name__", type(function).__name__)
    return "function" if name == "<lambda>" else name


def _is_number(value: Any) -> bool:
    is_scalar = isinstance(value, int | float | np.number) or (
        isinstance(value, np.ndarray) and not value.ndim
    )
    return is_scalar and not isinstance(value, bool)
