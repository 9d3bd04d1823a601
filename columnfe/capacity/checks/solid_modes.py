"""The modes of the solid model that a design check asks for."""

from typing import NamedTuple, Protocol

from columnfe.results.common import BucklingResult

SEVERAL = 4  # where a mode above the first may come first once some parts are softened


class Mode(NamedTuple):
    value: float  # the critical force, or the factor on the bending loads
    kind: str

    @property
    def is_flexural(self) -> bool:
        return self.kind.startswith("bending")


class Softening(NamedTuple):
    """Factors on the mean moduli of each part, and on the slip modulus if there is one."""

    parts: tuple[tuple[str, float], ...]
    joints: float | None = None

    @property
    def least(self) -> float:
        return min(self._factors)

    @property
    def is_uniform(self) -> bool:
        return max(self._factors) <= self.least * (1 + 1e-9)

    @property
    def _factors(self) -> list[float]:
        return [factor for _, factor in self.parts] + ([] if self.joints is None else [self.joints])


class MissedMode(NamedTuple):
    load: float  # an estimate, on the low side, of the centric axial force that buckles it, by mean moduli
    strain: float  # the compressive strain along z in the wall as it buckles
    part: str
    warning: str


class SolidModes(Protocol):
    own: BucklingResult  # under the case's load
    missed: MissedMode | None  # a local mode that the mesh is too coarse for

    def centric(self, softening: Softening | None = None) -> tuple[Mode, ...]:
        """Under a force through the centroid alone."""

    def bending(self, force: float, count: int, softening: Softening | None = None) -> tuple[Mode, ...]:
        """Under the sideways loads, the end moments and the moments of this eccentric force alone."""


def modes_of(buckling: BucklingResult) -> tuple[Mode, ...]:
    return tuple(map(Mode, buckling.critical_loads or buckling.factors, buckling.kinds))
