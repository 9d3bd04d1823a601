"""The [reliability] table: the limit states, the method, and which numbers are random."""

from collections.abc import Callable, Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from columnfe.errors import InputError
from columnfe.models.base import Frozen, PartName, choose, listed, one_of
from columnfe.models.units import Count, Force, Ratio, Size

FORMULAS = ("compression", "bending", "flexural-buckling")
LIMIT_STATES = (*FORMULAS, "fe-buckling", "fe-stress", "fe-deflection", "ultimate", "collapse")
METHODS = ("form", "sorm", "importance-sampling", "monte-carlo")
DISTRIBUTIONS = ("normal", "lognormal", "gumbel", "weibull", "uniform")
PRESETS = ("jcss", "mangut", "mangut-printed")
MODEL_UNCERTAINTY = "model_uncertainty"

_MOST_SAMPLES = 100_000_000
_LARGEST_COV = 2
_SPREADS = {"cov", "std"}

Entry = dict[str, Any] | None  # a variable's keys; None holds it at its case value


class RandomVariable(Frozen):
    """`std`, `lower` and `upper` may carry the unit of their variable, and are read once that is known."""

    distribution: Annotated[str, one_of(DISTRIBUTIONS, "distribution")]
    cov: Annotated[Ratio, Field(ge=0)] | None = None
    std: Any = None
    lower: Any = None
    upper: Any = None
    mean: Ratio | None = None

    @model_validator(mode="after")
    def _has_one_spread(self) -> Self:
        if self.cov is not None and self.std is not None:
            raise InputError("cannot be combined with cov: give one of the two", "std")
        if self.cov is None and self.std is None and not self.is_given_by_bounds:
            raise InputError("is required, unless std is given", "cov")
        if (self.cov or 0) > _LARGEST_COV:
            raise InputError(f"is a fraction, such as 0.13 for 13 %, not {self.cov:g}", "cov")
        return self

    @property
    def is_given_by_bounds(self) -> bool:
        has_bounds = self.lower is not None and self.upper is not None
        return self.distribution == "uniform" and has_bounds and self.cov is None and self.std is None


def _limit_states(value: Any) -> tuple[str | Callable[..., Any], ...]:
    given = value if isinstance(value, list | tuple) else [value]
    if not given:
        raise InputError(f"name at least one. Choose from: {', '.join(LIMIT_STATES)}.")
    return tuple(
        dict.fromkeys(
            each if callable(each) else choose(_dashed(each), LIMIT_STATES, "limit state") for each in given
        )
    )


def _dashed(name: Any) -> str:
    return "-".join(str(name).replace("_", " ").split())


def _entries(table: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """TOML nests a dotted key that has no quotes, and so does --set."""
    if not isinstance(table, Mapping):
        raise InputError(f"must be a table of dotted paths and distributions, not {table!r}")
    for key, value in table.items():
        path = prefix + str(key).strip().strip("\"'")
        is_nested = isinstance(value, Mapping) and not set(value) <= set(RandomVariable.model_fields)
        if is_nested and all(isinstance(each, Mapping) or each is False for each in value.values()):
            yield from _entries(value, f"{path}.")
        else:
            yield path, value


def amended(entry: Entry, change: Entry) -> Entry:
    """A change that is a whole distribution replaces the entry. Any other changes only its own keys."""
    if change is None or entry is None or ("distribution" in change and _SPREADS & set(change)):
        return change
    return {
        key: value for key, value in entry.items() if not (key in _SPREADS and _SPREADS & set(change))
    } | change


def _plain(entry: Mapping[str, Any]) -> dict[str, Any]:
    """With Python's numbers in place of NumPy's, so that it can be saved."""
    return {key: value.tolist() if hasattr(value, "tolist") else value for key, value in entry.items()}


def _random(table: Any) -> dict[str, Entry]:
    entries: dict[str, Entry] = {}
    for path, value in _entries(table):
        if value is not False and value is not None and not isinstance(value, Mapping):
            raise InputError(
                f'must be like {{ distribution = "lognormal", cov = 0.13 }}, not {value!r}', path
            )
        entries[path] = amended(entries.get(path), _plain(value) if isinstance(value, Mapping) else None)
    return entries


def _model_uncertainty(value: Any) -> dict[str, Any]:
    given = value if isinstance(value, Mapping) else {"cov": 0 if value is False else value}
    return {"distribution": "lognormal", "mean": 1.0, **_plain(given)}


def _correlation(value: Any) -> Any:
    if not isinstance(value, list | tuple) or len(value) != 3:
        raise InputError(f'must be like ["materials.timber.E", "materials.timber.f_c", 0.6], not {value!r}')
    return value


Correlation = Annotated[tuple[str, str, Annotated[Ratio, Field(ge=-1, le=1)]], BeforeValidator(_correlation)]
Positive = Annotated[Ratio, Field(gt=0)]


class ReliabilitySettings(Frozen):
    limit_state: Annotated[tuple[Any, ...], BeforeValidator(_limit_states)]
    method: Annotated[str, one_of(METHODS, "method"), BeforeValidator(_dashed)] = "form"
    samples: Annotated[Count, Field(ge=10, le=_MOST_SAMPLES)] | None = None
    seed: Annotated[Count, Field(ge=0, le=2**32 - 1)] = 0
    confidence: Annotated[Ratio, Field(ge=0.5, le=0.999999)] = 0.95

    preset: Annotated[str, one_of(PRESETS, "preset")] | None = None
    random: Annotated[dict[str, Entry], BeforeValidator(_random)] = Field(default_factory=dict)
    correlations: tuple[Correlation, ...] = ()
    model_uncertainty: Annotated[dict[str, Any], BeforeValidator(_model_uncertainty)] | None = None

    imposed_load: Force | None = None
    dead_to_live: Annotated[Ratio, Field(ge=0)] = 0.0
    k_mod: Annotated[Ratio, Field(gt=0, le=2)] | None = None
    gamma_G: Positive = 1.35
    gamma_Q: Positive = 1.5
    gamma_M: Positive = 1.3
    parts: Annotated[tuple[PartName, ...], Field(min_length=1), BeforeValidator(listed)] | None = None
    deflection_limit: Size | None = None
    deflection_along: Annotated[str, one_of(("sideways", "x", "y", "z"), "direction")] = "sideways"

    @model_validator(mode="after")
    def _has_what_its_limit_states_need(self) -> Self:
        if "fe-deflection" in self.limit_state and self.deflection_limit is None:
            raise InputError("is required for fe-deflection", "deflection_limit")
        return self

    @property
    def has_formula(self) -> bool:
        return any(each in FORMULAS for each in self.limit_state)

    @property
    def has_function(self) -> bool:
        return any(map(callable, self.limit_state))


# The numbers of the table that belong to the column, and so may be random themselves.
PHYSICAL_KEYS = ("imposed_load", "dead_to_live", "k_mod", "gamma_G", "gamma_Q", "gamma_M", "deflection_limit")


def read_settings(table: Any) -> ReliabilitySettings:
    if table is None:
        raise InputError('this table is required, with a limit_state such as "fe-buckling"', "reliability")
    if not isinstance(table, Mapping):
        raise InputError(f"must be a table of keys and values, not {table!r}", "reliability")
    try:
        return ReliabilitySettings(**table)
    except InputError as error:
        raise error.under("reliability") from None
