"""The axes of a chart."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from columnfe.formatting import shortened

_MOST_NAMES = 16


class Axis(NamedTuple):
    label: str
    low: float
    high: float
    ticks: list[tuple[float, str]]

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


def number_axis(label: str, values: Sequence[float]) -> Axis:
    """An axis between round numbers that holds all the values."""
    low, high = min(values), max(values)
    if math.isclose(low, high):
        low, high = low - (abs(low) or 1), high + (abs(high) or 1)
    rough = (high - low) / 5
    decade = 10.0 ** math.floor(math.log10(rough))
    step = next(each * decade for each in (1, 2, 5, 10) if each * decade >= rough * (1 - 1e-6))
    first, last = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)
    ticks = [(count * step, f"{count * step:.10g}") for count in range(first, last + 1)]
    return Axis(label, first * step, last * step, ticks)


def category_axis(label: str, names: Sequence[str]) -> Axis:
    ticks = [(float(place), shortened(name)) for place, name in enumerate(names)]
    return Axis(label, -0.5, len(names) - 0.5, ticks[:: math.ceil(len(names) / _MOST_NAMES)])
