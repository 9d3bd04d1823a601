"""From a record's rows to a curve that rises from the origin. A clean table passes unchanged."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from columnfe.arrays import Floats, Mask
from columnfe.errors import InputError
from columnfe.models.curves.smoothing import FEWEST_ROWS, needs_smoothing, smoothed
from columnfe.models.curves.start import QUIET, Start

_SUDDEN = 8  # times the step that nine rows in ten stay within
_NOTABLE = 0.02  # of the largest stress, or of the strain that goes with it
# Shares of the largest stress. Noise does not move a reading this far.
_UNLOADING, _BREAK, _JUMP = 0.05, 0.1, 0.2
_STEP_BACK = 0.1  # likewise, of the strain at the peak


def spikes(strains: Floats, stresses: Floats) -> Mask:
    """The rows at which one channel leaps and comes back, while the other goes on as usual."""
    if len(strains) < FEWEST_ROWS:
        return np.zeros(len(strains), dtype=bool)
    channels = np.array([strains, stresses])  # (2, rows)
    windows = sliding_window_view(np.pad(channels, ((0, 0), (2, 2)), "edge"), 5, axis=1)
    medians = np.median(windows, axis=2)
    sudden = [_sudden_step(strains), _sudden_step(stresses)]
    limits = np.maximum(sudden, _NOTABLE * abs(medians).max(axis=1))[:, None]
    is_calm = abs(np.diff(windows[..., 1:4])).max(axis=2) <= limits
    return ((abs(channels - medians) > limits) & is_calm[::-1]).any(axis=0)


def slipped_row(strains: Floats, stresses: Floats) -> int | None:
    """The first row on the way up at which the strain leaps back under a steady stress.

    Sorting by strain would fold the rows after it over those before, and stiffen the curve.
    """
    peak = stresses.max()
    end = int(np.argmax(stresses > 0.9 * peak))
    if end < FEWEST_ROWS:
        return None
    strains, stresses = strains[:end], stresses[:end]
    leaps_back = -np.diff(strains) > max(_sudden_step(strains), _NOTABLE * float(np.ptp(strains)))
    is_steady = (np.diff(stresses) > -_NOTABLE * peak) & (stresses[1:] > 0.1 * peak)
    rows = np.flatnonzero(leaps_back & is_steady)
    return int(rows[0]) + 1 if len(rows) else None


def _sudden_step(readings: Floats) -> float:
    """A gauge of coarse resolution repeats its reading, so steps of zero do not count."""
    steps = abs(np.diff(readings))
    return _SUDDEN * float(np.quantile(steps[steps > 0], 0.9)) if steps.any() else 0.0


class Curve(NamedTuple):
    """Compression is positive, and the first point is the origin."""

    strains: tuple[float, ...]
    stresses: tuple[float, ...]
    cleaned: tuple[str, ...]  # what was done to the rows


@lru_cache(maxsize=32)
def cleaned_curve(strain: tuple[float, ...], stress: tuple[float, ...], modulus: float | None) -> Curve:
    """The material's `modulus` only tells a seating load from a knee in the curve."""
    record = _Record(np.array(strain), np.array(stress))
    record.refuse_slipped_gauge()
    record.drop_unloading()
    record.drop_noise_at_zero()
    is_fitted = needs_smoothing(record.strains, record.stresses) and bool(np.ptp(record.strains))
    if is_fitted:
        record.smooth()
    else:
        record.merge_repeats()
    start = Start(record.strains, record.stresses, modulus)
    strains, stresses, notes = start.mended(has_origin=record.has_origin, is_fitted=is_fitted)
    return Curve((0.0, *strains.tolist()), (0.0, *stresses.clip(0).tolist()), (*record.notes, *notes))


class _Record:
    """The rows in the order of the test, without spikes, exact repeats and the origin."""

    def __init__(self, strains: Floats, stresses: Floats) -> None:
        is_spike = spikes(strains, stresses)
        self.notes = [f"{_rows(is_spike.sum())} with a spike left out"] if is_spike.any() else []
        strains, stresses, points = strains[~is_spike], stresses[~is_spike], np.flatnonzero(~is_spike) + 1
        top = abs(stresses).argmax()
        self._peak, self._peak_strain = abs(stresses[top]), abs(strains[top])
        if not self._peak or not self._peak_strain:
            raise InputError("must rise from the origin as the strain grows", "stress")
        strains, stresses = strains * np.sign(strains[top]), stresses * np.sign(stresses[top])
        for key, is_opposed in (
            ("stress", stresses < -_UNLOADING * self._peak),
            ("strain", (strains < -_STEP_BACK * self._peak_strain) & (abs(stresses) > _JUMP * self._peak)),
        ):
            if is_opposed.any():
                raise InputError(
                    f"has both signs, as at points {points[is_opposed.argmax()]} and {points[top]}. Give the "
                    "curve in compression alone",
                    key,
                )
        self.has_origin = not (strains[0] or stresses[0])
        self._rows = np.array([strains, stresses, points])
        self._rows = self._rows[:, np.diff(self._rows[:2], prepend=0).any(axis=0)]

    @property
    def strains(self) -> Floats:
        return self._rows[0]

    @property
    def stresses(self) -> Floats:
        return self._rows[1]

    def refuse_slipped_gauge(self) -> None:
        if row := slipped_row(self.strains, self.stresses):
            raise InputError(
                f"leaps back from {self.strains[row - 1]:g} to {self.strains[row]:g} at point "
                f"{self._rows[2, row]:.0f}, as if the gauge slipped. Correct the strains from there on",
                "strain",
            )

    def drop_unloading(self) -> None:
        """Keep the envelope of a test with a preload cycle, or one that was unloaded at its end."""
        strains, stresses, points = self._rows
        leaders = self._leaders()
        behind, rise = strains[leaders] - strains, (stresses - stresses[leaders]) / self._peak
        goes_back = (behind > _STEP_BACK * self._peak_strain) & (stresses > _JUMP * self._peak)
        # While the specimen is seated, the stress may well rise without any strain.
        is_seated = stresses[leaders] > _JUMP * self._peak
        is_wrong = (goes_back & ((rise >= 0) | (leaders == 0))) | (is_seated & (rise > _JUMP))
        if is_wrong.any():
            row = is_wrong.argmax()
            raise InputError(
                f"must grow with the stress, but {strains[row]:g} follows {strains[leaders[row]]:g} at point "
                f"{points[row]:.0f}. Correct that, or end the table before it",
                "strain",
            )
        unloads = np.isin(leaders, leaders[rise < -_UNLOADING]) & (leaders != np.arange(len(leaders)))
        if unloads.any():
            self.notes.append(f"{_rows(unloads.sum())} of unloading or reloading left out")
            self._rows = self._rows[:, ~unloads]

    def drop_noise_at_zero(self) -> None:
        top = self.stresses.argmax()
        quiet = np.flatnonzero(self.stresses[:top] <= QUIET * self._peak)
        count = quiet[-1] + 1 if len(quiet) else 0
        if (np.diff(self._rows[:2, :count], prepend=0) > 0).all():
            return
        count -= self._starts_the_rise(count - 1)
        if count:
            self.notes.append(f"{_rows(count)} of noise around zero stress left out")
            self._rows, self.has_origin = self._rows[:, count:], False

    def _starts_the_rise(self, row: int) -> bool:
        """Whether the last quiet row marks the end of some slack, an offset or a small seating load."""
        if abs(self.strains[row]) > 0.05 * abs(self.strains[row + 1]):
            return True
        if row + 2 >= len(self.strains):
            return False
        own, first, second = self._rows[:2, row : row + 3].T
        normal = (second - first)[::-1] * [-1, 1]  # of the line through the next two rows
        return bool(abs((first - own) @ normal) < abs(first @ normal) / 2)

    def merge_repeats(self) -> None:
        leaders, groups, counts = np.unique(self._leaders(), return_inverse=True, return_counts=True)
        if merged := counts[counts > 1].sum():
            self.notes.append(f"{_rows(merged)} with a repeated strain averaged")
            means = np.bincount(groups, self.stresses) / counts
            # Under a seating load, the strain starts to move from the last stress.
            means[0] = self.stresses[counts[0] - 1] if self.strains[0] <= 0 else means[0]
            self._rows = self._rows[:, leaders]
            self._rows[1] = means

    def smooth(self) -> None:
        stresses = self.stresses
        later = np.maximum.accumulate(stresses[::-1])[::-1]
        breaks = np.minimum(stresses[:-2], stresses[1:-1]) - later[2:] > _BREAK * self._peak
        if breaks.any() and np.ptp(self.strains[: (end := breaks.argmax() + 2)]):
            self.notes.append(f"{_rows(len(stresses) - end)} after the specimen broke left out")
            self._rows = self._rows[:, :end]
        count, self._rows = len(self.strains), np.array(smoothed(self.strains, self.stresses))
        self.notes.append(f"{_rows(count)} smoothed to {len(self.strains)} points by least squares")

    def _leaders(self) -> np.ndarray:
        """For each row, the first one with the largest strain so far."""
        advances = np.diff(np.maximum.accumulate(self.strains), prepend=-np.inf) > 0
        return np.flatnonzero(advances)[np.cumsum(advances) - 1]


def _rows(count: int) -> str:
    return f"{count} row" + "s" * int(count != 1)
