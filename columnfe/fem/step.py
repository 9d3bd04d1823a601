"""A step of an analysis. Cases and decks both produce these, and `analysis.steps` runs them."""

from collections.abc import Callable
from dataclasses import dataclass

from columnfe.arrays import Floats, Sparse
from columnfe.fem.model import BoundaryCondition, Model


@dataclass(frozen=True, eq=False, repr=False)
class Step:
    """A general step's model has all that acts at its end, and its contact opens and closes.

    A perturbation's model has only the change, and its contact stays as the `base` step leaves it.
    """

    name: str
    model: Model
    base: "Step | None" = None
    is_perturbation: bool = False
    modes: int = 0  # buckling modes under multiples of this step's loads
    preload: "Step | None" = None  # whose stresses stay constant in them
    mode_boundaries: tuple[BoundaryCondition, ...] | None = None  # if the modes have their own
    small_strains: bool = False  # whether to leave out modes at strains that no material survives
    follower_stiffness: Callable[[], Sparse] | None = None
    # From each block's stresses, those that the geometric stiffness is to have.
    buckling_stresses: Callable[[list[Floats]], list[Floats]] | None = None
