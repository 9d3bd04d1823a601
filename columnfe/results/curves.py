"""Curves as data, for the result files and the pages. Values are in N, mm and MPa."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Series:
    name: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    joined: bool = True  # a line; otherwise separate marks


@dataclass(frozen=True)
class Chart:
    """A page shows the unit "N" as kN, and "N mm" as kN m."""

    title: str
    x_label: str
    x_unit: str
    y_label: str
    y_unit: str
    series: tuple[Series, ...]
    note: str = ""
