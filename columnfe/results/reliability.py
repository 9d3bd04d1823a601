"""The result of a reliability analysis. `reliability.json` mirrors these attributes."""

from dataclasses import asdict, dataclass, field
from typing import Any

from columnfe.results.common import Named, Record
from columnfe.results.quantities import flatten

FORMAT = 1
SEARCHED, NEGLIGIBLE, CANNOT_FAIL = "ok", "negligible", "cannot fail"


@dataclass(frozen=True)
class VariableResult:
    """A random variable as it was used. The mean and the standard deviation are those after truncation."""

    distribution: str
    mean: float
    std: float
    lower: float | None
    upper: float | None
    also_changes: tuple[str, ...]  # the case's other numbers that follow this one


@dataclass(frozen=True)
class FailureMode:
    """One way to fail, by itself. Its beta is by SORM under that method, and otherwise by FORM."""

    name: str
    status: str
    beta: float | None
    failure_probability: float | None
    design_point: Named[float]
    importance: Named[float]


@dataclass(frozen=True)
class SamplingResult:
    samples: int
    seed: int
    failures: int
    confidence: float
    probability_interval: tuple[float, ...]
    beta_interval: tuple[float, ...]


@dataclass(frozen=True)
class Reliability:
    limit_state: tuple[str, ...]
    method: str
    beta: float
    failure_probability: float
    design_point: Named[float]  # of the likeliest mode, by dotted path
    importance: Named[float]  # adds up to 1
    model_runs: int
    form_beta: float | None
    sampling: SamplingResult | None
    modes: tuple[FailureMode, ...]  # the likeliest first
    variables: Named[VariableResult]
    correlations: tuple[tuple[str, str, float], ...]
    notes: tuple[str, ...]  # what the numbers rest on


@dataclass(frozen=True)
class ReliabilityRecord(Record):
    """`beta` and its three companions are short for `reliability.beta` and so on."""

    format: int
    version: str
    title: str
    reliability: Reliability
    warnings: tuple[str, ...]
    inputs: dict[str, Any] = field(repr=False)  # the case file's tables, [reliability] among them

    @property
    def beta(self) -> float:
        return self.reliability.beta

    @property
    def failure_probability(self) -> float:
        return self.reliability.failure_probability

    @property
    def design_point(self) -> Named[float]:
        return self.reliability.design_point

    @property
    def importance(self) -> Named[float]:
        return self.reliability.importance

    def row(self) -> dict[str, Any]:
        """The numbers that a sweep's table holds, by dotted path."""
        values = asdict(self.reliability)
        keys = (
            "beta",
            "failure_probability",
            "form_beta",
            "model_runs",
            "sampling",
            "design_point",
            "importance",
        )
        return flatten({key: values[key] for key in keys}, "reliability.")
