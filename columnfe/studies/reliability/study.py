"""A reliability study as it is posed: the case, the settings, and the joint distribution."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.special import ndtr

from columnfe.arrays import Floats
from columnfe.errors import AnalysisError, InputError
from columnfe.models.case import Case
from columnfe.models.case_file import Tables, build_case, changed_tables, given_tables
from columnfe.models.reliability import MODEL_UNCERTAINTY, PHYSICAL_KEYS, ReliabilitySettings, read_settings
from columnfe.studies.reliability.distributions import normal_factor
from columnfe.studies.reliability.numbers import CaseNumbers, values_of
from columnfe.studies.reliability.variables import Variable, Variables, place_of

TRIED = 10.0  # standard deviations, to which each variable's values are tried
_REAL_WEIGHT = 1e-4  # about the probability that a reliability index of 3.8 stands for
_CASELESS = {"reliability", "title"}


class Study:
    """A point is an array with a value for each of the `variables`."""

    def __init__(self, tables: Tables, changes: Mapping[str, Any]) -> None:
        changed = changed_tables(tables, changes)
        self._case = None if set(changed) <= _CASELESS else build_case(tables, changes)
        settings = read_settings(changed.get("reliability"))
        if self._case is None and not all(map(callable, settings.limit_state)):
            raise InputError("is required, unless the limit state is a Python function", "case")
        self._takes_case_k_mod = settings.k_mod is None and settings.has_formula
        if self._takes_case_k_mod:
            settings = settings.replace(k_mod=self.case.capacity.modification_factor())
        self.settings, self.given_keys = settings, set(changed["reliability"])
        self.title = self._case.title if self._case else str(changed.get("title", ""))
        # These tables name each library base, which random values of both E and nu would otherwise displace.
        self.numbers = CaseNumbers(given_tables(self._case), self._case, settings) if self._case else None

        found = Variables(settings, self._case, self.numbers)
        self.variables, self.fixed, self.correlations = found.random, found.fixed, found.correlations
        self.names = [each.name for each in self.variables]
        self.means = np.array([each.mean for each in self.variables])
        self.without_scale = found.without_scale
        self._refuse_missing_scales()
        self.factor = normal_factor({each.name: each.marginal for each in self.variables}, self.correlations)

        self.possible = np.array([[-np.inf, np.inf]] * len(self.names))  # (variables, 2)
        self.impossible_weights: dict[str, float] = {}
        faults = [fault for each in self.variables for side in (-1, 1) if (fault := self._bound(each, side))]
        if faults:
            others = ", ".join(dict.fromkeys(name for name, _ in faults if name != faults[0][0]))
            raise InputError(
                faults[0][1] + f" The same goes for {others}." * bool(others), place_of(faults[0][0])
            )

    @property
    def case(self) -> Case:
        """At the means."""
        if self._case is None:
            raise InputError("was not given, so the limit state has only its own variables", "case")
        return self._case

    def points(self, normals: Floats) -> Floats:
        """(n, variables) from as many correlated standard normal values."""
        return np.column_stack(
            [each.marginal.at(normals[:, index]) for index, each in enumerate(self.variables)]
        )

    def point(self, normals: Floats) -> Floats:
        return np.array(
            [
                each.marginal.at_one(value)
                for each, value in zip(self.variables, normals.tolist(), strict=True)
            ]
        )

    def values_at(self, point: Floats) -> dict[str, float]:
        values = dict(zip(self.names, point.tolist(), strict=True))
        for each in self.variables:
            if each.in_step:
                values |= {path: ratio * values[each.name] for path, ratio in each.in_step.items()}
        return values

    def case_at(self, point: Floats) -> Case:
        return self.case_with(self.values_at(point))

    def settings_at(self, point: Floats) -> ReliabilitySettings:
        return self._settings_with(self.values_at(point))

    def model_factors(self, points: Floats) -> Floats:
        """The model uncertainty at (n, variables) points."""
        if MODEL_UNCERTAINTY in self.names:
            return points[:, self.names.index(MODEL_UNCERTAINTY)]
        return np.full(len(points), self.fixed.get(MODEL_UNCERTAINTY, 1.0))

    def where(self, matters: Callable[[str], Any]) -> np.ndarray:
        """For each variable, whether any of the paths that it changes matters."""
        return np.array([any(map(matters, (each.name, *each.in_step))) for each in self.variables])

    def followers(self, variable: Variable) -> tuple[str, ...]:
        """The numbers that change with this variable while the other variables stand still."""
        if self.numbers is None or not variable.name.startswith("materials."):
            return tuple(variable.in_step)
        moved = np.where(np.array(self.names) == variable.name, variable.marginal.at_one(0.7), self.means)
        before, after = (values_of(self.case_at(each)) for each in (self.means, moved))
        return tuple(
            path
            for path, value in after.items()
            if isinstance(value, float) and path != variable.name and value != before.get(path)
        )

    def case_with(self, values: Mapping[str, float]) -> Case:
        own = {
            path: value
            for path, value in values.items()
            if "." in path and not path.startswith("reliability.")
        }
        return self.numbers.case_with(own) if own and self.numbers else self.case

    def _settings_with(self, values: Mapping[str, float]) -> ReliabilitySettings:
        own = {key: values[path] for key in PHYSICAL_KEYS if (path := f"reliability.{key}") in values}
        if self._takes_case_k_mod and "capacity.k_mod" in values:
            own.setdefault("k_mod", values["capacity.k_mod"])
        return self.settings.replace(**own) if own else self.settings

    def _objection(self, name: str, value: float) -> str:
        """Why the variable cannot have this value, if it cannot."""
        if name == MODEL_UNCERTAINTY:
            return "must be greater than 0" * (value <= 0)
        try:
            if self._case is not None and "." in name:
                self.case_with({name: value})
                self._settings_with({name: value})
        except InputError as error:
            return error.cause.partition(", not ")[0]
        return ""

    def _refuse_missing_scales(self) -> None:
        """A size of 0 is a part that is left out, as at the start of a sweep. Any other 0 needs a `std`."""
        for name in self.without_scale:
            if not self._objection(name, -1e-9):
                raise InputError("has a mean of 0, so a cov gives it no scatter. Give std", place_of(name))
        if not self.variables:
            raise AnalysisError(f"nothing is random, since {self.without_scale[0]} has a mean of 0.")

    def _bound(self, variable: Variable, side: int) -> tuple[str, str] | None:
        """Find where the variable's values stop being possible, and object if that is within real reach."""

        def value(distance: float) -> float:
            return variable.marginal.at_one(side * distance)

        name, inside, outside = variable.name, -TRIED, TRIED
        if not self._objection(name, value(outside)):
            return None
        inside = next((each for each in (0.0, -2.0) if not self._objection(name, value(each))), inside)
        while outside - inside > 1e-6:
            middle = (inside + outside) / 2
            inside, outside = (inside, middle) if self._objection(name, value(middle)) else (middle, outside)
        self.possible[self.names.index(name), int(side > 0)] = value(inside)
        weight = float(ndtr(-inside))
        self.impossible_weights[name] = self.impossible_weights.get(name, 0.0) + weight
        if weight < _REAL_WEIGHT:
            return None
        limit = 0.0 if abs(value(inside)) < 1e-5 * variable.marginal.moments[1] else value(inside)
        word, key = ("below", "lower") if side < 0 else ("above", "upper")
        cap = f" That caps beta near {inside:.2f}." * (inside > 0)
        return name, (
            f"this {variable.marginal.kind} distribution gives a probability of {weight:.2g} to impossible "
            f"values, {word} {limit:.4g} ({self._objection(name, value(outside + 0.01))}).{cap} "
            f"Truncate it with {key}, lower its scatter, or choose another distribution."
        )
