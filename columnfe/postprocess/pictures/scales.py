"""Colour scales and magnifications."""

from dataclasses import dataclass

import matplotlib
import numpy as np
from matplotlib.colors import Colormap

from columnfe.arrays import Floats
from columnfe.postprocess.pictures.faces import segments_of
from columnfe.postprocess.pictures.subject import Subject

ABOVE_SCALE = "#ff2d55"
_ROUND = np.array([1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10])
_LARGEST_TRAVEL = 0.06  # of the length
_LARGEST_ROTATION = 0.5  # radians, or strain


@dataclass(frozen=True)
class ColourScale:
    label: str
    low: float
    high: float
    clipped: bool = False

    @classmethod
    def spanning(cls, label: str, values: Floats, noise: float = 0.0) -> "ColourScale":
        """A scale that includes zero, so that rounding noise in a uniform field makes no pattern.

        Nor does a field that is nothing but `noise`.
        """
        low, high = min(float(values.min()), 0.0), max(float(values.max()), 0.0)
        return cls(label, low, high) if high - low > noise else cls(label, 0, 1)

    @property
    def span(self) -> float:
        return self.high - self.low

    @property
    def colours(self) -> Colormap:
        """Yellow is the end that is clearly larger in size, whatever its sign."""
        viridis = matplotlib.colormaps["viridis_r" if -self.low > 1.01 * self.high else "viridis"]
        return viridis.with_extremes(over=ABOVE_SCALE) if self.clipped else viridis


def round_down(value: float) -> float:
    steps = _ROUND * 10 ** np.floor(np.log10(value))
    return float(steps[steps <= value * (1 + 1e-9)][-1])


def round_up(value: float) -> float:
    steps = _ROUND * 10 ** np.floor(np.log10(value))
    return float(steps[steps >= value * (1 - 1e-9)][0])


def magnification(subject: Subject, movement: Floats) -> float:
    """A round factor that makes a (nodes, 3) movement plain to see, without folding the surface over."""
    points, moves = subject.stretched(subject.points), subject.stretched(movement)
    start, end = segments_of(subject.skin.faces).T
    lengths = np.linalg.norm(points[end] - points[start], axis=1)
    rotation = np.linalg.norm(moves[end] - moves[start], axis=1)[lengths > 0] / lengths[lengths > 0]
    travel = np.linalg.norm(moves, axis=1).max() / max(subject.length, subject.diagonal)
    return round_down(1 / (max(travel / _LARGEST_TRAVEL, rotation.max() / _LARGEST_ROTATION) or 1))
