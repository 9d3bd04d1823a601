"""The start of a curve: a seating load, under which the strain was zeroed, or a toe, where platens bed in.

Either is mended by extending the straight part to zero stress, and measuring the strains from there.
"""

import math

import numpy as np

from columnfe.arrays import Floats
from columnfe.errors import InputError

# Shares of the largest stress.
_HIGHEST_START = 0.35  # whatever lies higher is the material's own shape
_CHORD = 0.15  # a slope is read over at least this rise
QUIET = 0.02  # a reading below this says nothing of a slope
# Ratios of slopes.
_SOFT, _STRAIGHT, _KINKED, _BROKEN = 0.85, 0.97, 1.05, 2.0


class Start:
    """Strains grow from row to row, and the origin is no row. `modulus` is the material's, if known."""

    def __init__(self, strains: Floats, stresses: Floats, modulus: float | None) -> None:
        self._strains, self._stresses, self._modulus = strains, stresses, modulus
        self._peak = stresses.max()
        rising = np.maximum.accumulate(stresses)
        self._ends = np.searchsorted(rising, rising + _CHORD * self._peak)
        rows = np.flatnonzero(self._ends < len(strains))
        ends = self._ends[rows]
        self._chords = (stresses[ends] - stresses[rows]) / (strains[ends] - strains[rows])
        self._low = rows[rising[rows] <= _HIGHEST_START * self._peak]

    def mended(self, *, has_origin: bool, is_fitted: bool) -> tuple[Floats, Floats, list[str]]:
        """The rows after the origin, and what was done to them."""
        seat = self._seat(has_origin)
        toe = self._toe(seat)
        row = seat if toe is None else toe
        if row is None and is_fitted and len(self._low):
            row = 0  # a fitted line never quite meets the origin
        if row is None:
            return self._as_they_are()
        stress = self._stresses[row]
        zero = self._strains[row] - stress / self._chords[row]
        first = self._ends[row]
        notes = []
        has_toe = toe is not None and stress > QUIET * self._peak
        if has_toe or abs(zero) * self._chords[row] > 0.005 * self._peak or not is_fitted:
            fault = f"the toe below {stress:.3g} MPa" if has_toe else "an offset of the strains"
            fault = f"a seating load of {-zero * self._chords[row]:.3g} MPa" if zero < 0 else fault
            notes.append(
                f"{fault} taken out, by extending the straight part to zero stress and shifting the "
                f"strains by {-zero:+.3g}"
            )
        return self._strains[first:] - zero, self._stresses[first:], notes

    def _as_they_are(self) -> tuple[Floats, Floats, list[str]]:
        strains, stresses = self._strains, self._stresses
        if strains[0] <= 0:
            raise InputError(
                f"is {stresses[0]:g} at zero strain, which is too much for a seating load. Give the "
                "strains from zero stress",
                "stress",
            )
        if stresses[0] <= 0:
            raise InputError("must rise from the origin: take any slack out of the strains", "stress")
        return strains, stresses, []

    def _seat(self, has_origin: bool) -> int | None:
        """The row at which the strain starts to follow the stress, if the line to it is too steep."""
        for row in self._low:
            strain, stress, chord = self._strains[row], self._stresses[row], self._chords[row]
            onward = (self._stresses[row + 1] - stress) / (self._strains[row + 1] - strain)
            if onward > _BROKEN * chord:
                continue
            if strain <= 0:
                return int(row)
            # A material may have a knee too, but then the line to that is the one with its modulus.
            secant = stress / strain
            if secant <= _KINKED * chord or self._is_nearer(secant, chord):
                continue
            if secant > _BROKEN * chord and (self._modulus or self._strains[0] <= 0):
                return int(row)
            if row == 0 and not has_origin and self._ends[0] < len(self._chords):
                bend = abs(math.log(chord / self._chords[self._ends[0]]))
                if math.log(secant / chord) > 3 * bend:
                    return 0
        return None

    def _toe(self, seat: int | None) -> int | None:
        """The row at which the straight part begins, if the curve stiffens up to there."""
        low = self._low[seat or 0 :]
        if seat is None and self._strains[0] <= 0:
            return None
        if not len(low) or self._chords[low].max() < _STRAIGHT * self._chords[low[0] :].max():
            return None
        row = int(low[np.argmax(self._chords[low] >= 0.995 * self._chords[low].max())])
        points = np.array([self._strains, self._stresses])[:, low[0] : row + 1]
        runs, rises = points if seat is None else points[:, 1:] - points[:, :1]
        secants = rises / runs
        is_soft, is_readable = secants < _SOFT * self._chords[row], rises > 3 * QUIET * self._peak
        if not is_soft.any() or is_readable[: is_soft.argmax()].any():  # a toe is soft from the start
            return None
        # A curve that yields and then stiffens, as timber does across the grain, has no toe.
        readable = secants[is_readable]
        return None if (readable < np.maximum.accumulate(readable) / _BROKEN).any() else row

    def _is_nearer(self, slope: float, other: float) -> bool:
        modulus = self._modulus
        return modulus is not None and abs(math.log(slope / modulus)) < abs(math.log(other / modulus))
