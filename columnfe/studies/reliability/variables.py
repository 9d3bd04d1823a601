"""The random variables of a study: a preset's, amended by the user's own."""

import math
from dataclasses import dataclass, field
from typing import Any

from columnfe.errors import InputError, suggest
from columnfe.models.case import Case
from columnfe.models.reliability import MODEL_UNCERTAINTY, Entry, RandomVariable, ReliabilitySettings, amended
from columnfe.models.reliability_presets import Preset, preset_for
from columnfe.models.units import COMMON_UNITS, to_number
from columnfe.results.quantities import kind_of
from columnfe.studies.reliability.distributions import Marginal
from columnfe.studies.reliability.numbers import CaseNumbers

_LEAST_COV = 1e-6  # below it, differences are rounding


@dataclass(frozen=True)
class Variable:
    name: str
    mean: float  # before any truncation
    marginal: Marginal
    is_from_preset: bool
    in_step: dict[str, float] = field(default_factory=dict)  # other paths, and their ratios to this one


class Variables:
    """`fixed` holds the entries with no scatter, and `without_scale` those with a CoV and a mean of 0."""

    def __init__(self, settings: ReliabilitySettings, case: Case | None, numbers: CaseNumbers | None) -> None:
        self._settings, self._numbers = settings, numbers
        if settings.preset and case is None:
            raise InputError("needs a case to apply to", "reliability.preset")
        self._preset = preset_for(settings, case) if settings.preset and case else Preset({}, [], {})
        self._entries: dict[str, Entry] = dict(self._preset.entries)
        self._own = {self._spelled(path) for path in settings.random}
        for path, entry in settings.random.items():
            self._entries[self._spelled(path)] = amended(self._entries.get(self._spelled(path)), entry)
        if settings.model_uncertainty is not None:
            self._own.add(MODEL_UNCERTAINTY)
            self._entries[MODEL_UNCERTAINTY] = settings.model_uncertainty

        self.random: list[Variable] = []
        self.fixed: dict[str, float] = {}
        self.without_scale: list[str] = []
        for path, entry in self._entries.items():
            try:
                self._add(path, entry)
            except InputError as error:
                raise error.under(place_of(path)) from None
        if not self.random and not self.without_scale:
            raise InputError(
                'nothing is random. Add a preset, or a line like "load.axial" = '
                '{ distribution = "gumbel", cov = 0.3 }',
                "reliability.random",
            )
        self.correlations = self._correlations()

    def _spelled(self, path: str) -> str:
        return self._numbers.own_spelling(path) if self._numbers else path

    def _add(self, path: str, entry: Entry) -> None:
        is_free = path == MODEL_UNCERTAINTY or ("." not in path and self._settings.has_function)
        case_value = None if is_free or self._numbers is None else self._numbers.mean(path)
        if entry is None:
            return
        given = RandomVariable(**entry)
        std, lower, upper = (_number(getattr(given, key), path, key) for key in ("std", "lower", "upper"))
        if lower is not None and upper is not None and lower >= upper:
            raise InputError(f"must be above the lower bound of {lower:g}, not {upper:g}", "upper")
        if given.mean is not None and case_value is not None:
            raise InputError(f"is the case's own value, now {case_value:g}. Change that instead", "mean")
        mean = case_value if given.mean is None else given.mean
        if mean is None and path == MODEL_UNCERTAINTY:
            mean = 1.0
        if given.is_given_by_bounds and lower is not None and upper is not None:
            if mean is not None and abs(mean - (lower + upper) / 2) > 1e-6 * (upper - lower):
                raise InputError(f"lower and upper must lie evenly about the mean of {mean:g}")
            mean, std, lower, upper = (lower + upper) / 2, (upper - lower) / math.sqrt(12), None, None
        if mean is None:
            raise InputError("is required for a variable that is no number of the case", "mean")
        if path == MODEL_UNCERTAINTY and mean <= 0:
            raise InputError(f"must be greater than 0, not {mean:g}", "mean")
        if std is not None and std < 0:
            raise InputError(f"must be at least 0, not {std:g}", "std")
        if (lower is not None and mean < lower) or (upper is not None and mean > upper):
            raise InputError(f"its bounds leave out its mean of {mean:g}. Check their units")
        if given.cov and not mean:
            self.without_scale.append(path)
        std = (given.cov or 0) * abs(mean) if std is None else std
        if std <= _LEAST_COV * abs(mean):
            self.fixed[path] = mean
            return
        # What has an entry of its own no longer follows another variable.
        others = [each for each in self._preset.in_step.get(path, ()) if each not in self._entries]
        ratios = {each: self._numbers.mean(each) / mean for each in others if self._numbers}
        marginal = Marginal(given.distribution, mean, std, lower, upper)
        self.random.append(Variable(path, mean, marginal, path not in self._own, ratios))

    def _correlations(self) -> list[tuple[str, str, float]]:
        own: dict[frozenset[str], tuple[str, str, float]] = {}
        for index, (*paths, value) in enumerate(self._settings.correlations):
            key, (first, second) = f"reliability.correlations.{index}", (self._spelled(str(p)) for p in paths)
            for path in (first, second):
                if path not in self._entries:
                    raise InputError(f"{path!r} is not random. {suggest(path, self._entries)}", key)
            if first == second or frozenset((first, second)) in own:
                raise InputError(f"names {'a variable' if first == second else 'a pair'} twice", key)
            own[frozenset((first, second))] = (first, second, value)
        pairs = {frozenset(each[:2]): each for each in self._preset.correlations} | own
        names = {each.name for each in self.random}
        return [each for pair, each in pairs.items() if pair <= names and each[2]]


def place_of(path: str) -> str:
    """Where a case file describes this variable."""
    return f"reliability.{path}" if path == MODEL_UNCERTAINTY else f"reliability.random.{path}"


def _number(value: Any, path: str, key: str) -> float | None:
    kind = kind_of(path) if "." in path and kind_of(path) in COMMON_UNITS else "pure number"
    try:
        return None if value is None else to_number(value, kind)
    except InputError as error:
        raise error.under(key) from None
