"""A yield stress that follows the plastic strain, along straight lines."""

from typing import NamedTuple

import numpy as np

from columnfe.arrays import Floats

LEAST_SLOPE = 2e-5  # of the modulus. On a level curve, a yielded region's strain would be undetermined
_NO_STRAIN = 1e-7
_FAR = 10.0


class Hardening(NamedTuple):
    strains: Floats  # plastic, rising from 0
    stresses: Floats

    @staticmethod
    def of_curve(strains: Floats, stresses: Floats, modulus: float) -> "Hardening":
        """From total strains. It is elastic up to the last point on the line of the modulus."""
        plastic = np.minimum.accumulate((strains - stresses / modulus)[::-1])[::-1]
        plastic[plastic < _NO_STRAIN] = 0
        kept = np.diff(plastic, append=np.inf) > 0
        plastic, stresses = np.append(plastic[kept], _FAR), np.append(stresses[kept], stresses[-1])
        plastic[0] = 0
        return Hardening(plastic, stresses + LEAST_SLOPE * modulus * plastic)

    def at(self, plastic: Floats) -> tuple[Floats, Floats]:
        """The yield stress and its slope."""
        piece = np.searchsorted(self.strains[1:-1], plastic, side="right")
        slope = (np.diff(self.stresses) / np.diff(self.strains))[piece]
        return self.stresses[piece] + slope * (plastic - self.strains[piece]), slope

    def flow(self, stress: Floats, plastic: Floats, stiffness: float) -> Floats:
        """The further plastic strain at which a stress that it relieves by this stiffness just yields."""
        reached = np.interp(
            stress + stiffness * plastic, self.stresses + stiffness * self.strains, self.strains
        )
        return np.maximum(reached - plastic, 0)
