"""What the elements need of a material, and the linear elastic one."""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

from columnfe.arrays import Floats
from columnfe.errors import AnalysisError


class NoResponse(AnalysisError):
    """A material or an element has found no stress for a strain. A smaller increment may have one."""


class MaterialResponse(NamedTuple):
    stress: Floats  # (..., 6)
    tangent: Floats  # d stress / d strain, which broadcasts to (..., 6, 6)
    state: Floats | None  # (..., n) to start the next increment from


class Constitutive(Protocol):
    """Strains and stresses are in the material's own axes."""

    @property
    def elasticity(self) -> Floats:
        """The (6, 6) tangent before any load, which is all that a linear analysis sees."""

    def update(self, strain: Floats, state: Floats | None) -> MaterialResponse:
        """At (..., 6) total strains, from the last converged `state`, which is None at first."""


@dataclass(frozen=True, eq=False, repr=False)
class LinearElastic:
    elasticity: Floats

    def update(self, strain: Floats, state: Floats | None) -> MaterialResponse:
        stress = (strain.reshape(-1, 6) @ self.elasticity).reshape(strain.shape)
        return MaterialResponse(stress, self.elasticity, None)
