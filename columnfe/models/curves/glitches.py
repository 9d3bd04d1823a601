"""Faults of the instruments in a long record: a lone wild reading, or a gauge that slips."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from columnfe.arrays import Floats, Mask
from columnfe.models.curves.smoothing import FEWEST_ROWS

_SUDDEN = 8  # times the step that nine rows in ten stay within
_NOTABLE = 0.02  # of the largest stress, or of the strain that goes with it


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
