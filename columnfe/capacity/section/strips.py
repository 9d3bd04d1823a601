"""A section cut into parallel strips, and each strip into one trapezoid for each chord of a piece."""

from collections.abc import Sequence

import numpy as np

from columnfe.arrays import Floats, Integers

_LEAST_STRIPS = 24
_SAME = 1e-8  # of the section's size
_NECK = 0.5  # a flange ends where the width falls to this share of its own


class Strips:
    """The cuts are normal to `normal`. A place is s along it, and t along the cuts."""

    def __init__(self, pieces: Sequence[Sequence[Floats]], normal: Floats) -> None:
        """`pieces` holds each piece's rings, about the section's centroid."""
        self.axes = np.array([normal, [-normal[1], normal[0]]])
        rings = [ring @ self.axes.T for own in pieces for ring in own]
        starts = np.concatenate(rings)
        ends = np.concatenate([np.concatenate([ring[1:], ring[:1]]) for ring in rings])
        owners = np.repeat(np.arange(len(pieces)), [sum(map(len, own)) for own in pieces])
        self.tolerance = _SAME * np.ptp(starts, axis=0).max()
        self.cuts = _cuts(starts[:, 0], self.tolerance)

        first, last = np.sort(
            np.searchsorted(self.cuts, np.array([starts[:, 0], ends[:, 0]]) + self.tolerance) - 1, 0
        )
        edge, strip = ranges(first, last)
        run, rise = (ends - starts)[edge].T
        along = np.clip((self.cuts[[strip, strip + 1]] - starts[edge, 0]) / run, 0, 1)
        crossings = starts[edge, 1] + along * rise
        order = np.lexsort((crossings.sum(axis=0), owners[edge], strip))
        lower, upper = order.reshape(-1, 2).T
        order = np.lexsort(((crossings[:, lower] + crossings[:, upper]).sum(axis=0), strip[lower]))
        lower, upper = lower[order], upper[order]

        # The trapezoids, by strip and then along it.
        self.strips: Integers = strip[lower]
        self.owners: Integers = owners[edge[lower]]
        self.lows, self.highs = crossings[:, lower], crossings[:, upper]  # (2 cuts, trapezoids)
        self.widths: Floats = np.diff(self.cuts)[self.strips]
        chords, middles = self.highs - self.lows, (self.highs + self.lows) / 2
        self.areas: Floats = np.maximum(chords.mean(axis=0), self.tolerance) * self.widths
        weights = (chords + chords.sum(axis=0)) * self.widths / (6 * self.areas)
        places = np.array([self.cuts[[self.strips, self.strips + 1]], middles])
        self.centroids: Floats = (places * weights).sum(axis=1).T @ self.axes  # (trapezoids, 2) in x and y

    def flange_centroids(self, piece: int) -> Floats:
        """(n, 2): those of the piece's outer parts that are at least twice as wide as what they join."""
        own, count = self.owners == piece, len(self.cuts) - 1

        def by_strip(values: Floats) -> Floats:
            return np.bincount(self.strips[own], values[own], count).astype(float)

        areas, widths = by_strip(self.areas), np.diff(self.cuts)
        moments = np.column_stack([by_strip(self.areas * each) for each in self.centroids.T])
        found: list[Floats] = []
        for side, inwards in enumerate((slice(None), slice(None, None, -1))):
            area, depth = (np.cumsum(each[inwards])[:-1] for each in (areas, widths * (areas > 0)))
            next_width = by_strip((self.highs - self.lows)[side])[inwards][1:]
            necks = (areas[inwards][1:] > 0) & (area > 0) & (next_width * depth <= _NECK * area * (1 + 1e-9))
            found.append((np.cumsum(moments[inwards], axis=0)[:-1][necks] / area[necks, None])[:1])
        return np.concatenate(found)


def ranges(first: Integers, last: Integers) -> tuple[Integers, Integers]:
    """Every whole number from each `first` up to its `last`, with the index of that pair."""
    owner = np.repeat(np.arange(len(first)), last - first)
    return owner, np.arange(len(owner)) + (last - np.cumsum(last - first))[owner]


def _cuts(corners: Floats, tolerance: float) -> Floats:
    """One through each corner, one through the centroid, where shear peaks, and more between."""
    marks = np.sort(np.append(corners, 0.0))
    marks = marks[np.append(True, np.diff(marks) > tolerance)]
    counts = np.ceil(np.diff(marks) / np.ptp(marks) * _LEAST_STRIPS - 1e-6).clip(1).astype(int)
    gap, step = ranges(0 * counts, counts)
    return np.append(marks[gap] + np.diff(marks)[gap] * step / counts[gap], marks[-1])
