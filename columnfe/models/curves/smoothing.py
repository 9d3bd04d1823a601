"""A few straight lines through many noisy readings. Buckling depends on slopes, which noise magnifies."""

import numpy as np

from columnfe.arrays import Floats, Mask

FEWEST_ROWS, _MOST_ROWS = 30, 500  # fewer cannot tell noise from shape, and more only slow the analysis
_WOBBLE = 0.01  # of the usual slope, at one row in ten
_KNOTS = 150
_SIGNIFICANT = 5.0  # standard errors
_FINEST = 3e-4  # of the largest stress


def needs_smoothing(strains: Floats, stresses: Floats) -> bool:
    """Whether the rows are very many, or their slope goes up and down from one to the next."""
    if not FEWEST_ROWS <= len(strains) <= _MOST_ROWS:
        return len(strains) > _MOST_ROWS
    steps = np.diff(strains)
    slopes = np.diff(stresses)[steps > 0] / steps[steps > 0]
    if len(slopes) < 0.9 * len(steps):
        return True
    kinks = np.diff(slopes) / np.quantile(abs(slopes), 0.9).clip(1e-40)
    return bool(((kinks[:-1] > _WOBBLE) & (kinks[1:] < -_WOBBLE)).sum() > len(steps) / 10)


def smoothed(strains: Floats, stresses: Floats) -> tuple[Floats, Floats]:
    """The corners of a least-squares polyline, with a corner only where the scatter cannot explain it."""
    order = np.argsort(strains, kind="stable")
    strains, stresses = strains[order], stresses[order]
    peak = stresses.max()
    # Knots lie evenly along the rising curve, so that a short, steep elastic range has its share.
    way = (strains - strains[0]) / np.ptp(strains) + np.maximum.accumulate(stresses) / peak
    rows = np.searchsorted(way, np.linspace(way[0], way[-1], _KNOTS)) // 2 * 2
    knots = np.unique([*strains[rows], strains[-1]])
    heights, variances = _fitted(knots, strains, stresses)

    squares = (stresses - np.interp(strains, knots, heights)) ** 2 / (1 - len(knots) / len(strains))
    steep = slice(np.argmax(stresses > 0.7 * peak) + 1)  # where noise in the strain counts most
    scatter = np.sqrt(max(squares.mean(), squares[steep].mean()))
    errors = np.maximum(_SIGNIFICANT * scatter * np.sqrt(variances), _FINEST * peak)
    knots = knots[_corners(knots, heights, errors)]
    return knots, _fitted(knots, strains, stresses)[0].clip(max=peak)


def _fitted(knots: Floats, strains: Floats, stresses: Floats) -> tuple[Floats, Floats]:
    """The least-squares height at each knot, and its variance over that of one reading."""
    piece = np.searchsorted(knots[1:-1], strains, side="right")
    share = (strains - knots[piece]) / np.diff(knots)[piece]
    ends, weights = np.array([piece, piece + 1]), np.array([1 - share, share])  # (2, rows)
    normal = np.zeros((len(knots),) * 2)
    np.add.at(normal, (ends[:, None], ends), weights[:, None] * weights)
    inverse = np.linalg.inv(normal)
    return inverse @ np.bincount(ends.ravel(), (weights * stresses).ravel()), inverse.diagonal()


def _corners(knots: Floats, heights: Floats, errors: Floats) -> Mask:
    """Douglas and Peucker's thinning, with each knot's own tolerance."""
    kept = np.zeros(len(knots), dtype=bool)
    kept[[0, -1]] = True
    while True:
        misses = abs(heights - np.interp(knots, knots[kept], heights[kept]))
        misses *= misses > np.hypot(errors, np.interp(knots, knots[kept], errors[kept]))
        if not misses.any():
            return kept
        kept[misses.argmax()] = True
