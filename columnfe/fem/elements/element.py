"""What describes an element."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from columnfe.arrays import Floats
from columnfe.cells.reference import Cell, Rule


@dataclass(frozen=True, eq=False, repr=False)
class Kinematics:
    """What a batch of elements gives at its integration points."""

    volumes: Floats  # (elements, points)
    gradients: Floats  # (elements, points, 3, nodes) of the shape functions
    strains: Floats  # (elements, points, 6, 3 nodes) per nodal displacement
    hourglass: Floats | None = None  # (elements, 3 nodes, 3 nodes) stiffness that the points do not see
    # What large strains need besides the gradients:
    modes: Floats | None = None  # (elements, points, 6, n) strains that no node has
    has_mean_dilatation: bool = False


class Element(NamedTuple):
    name: str
    abaqus_type: str
    cell: Cell
    points_per_axis: int
    # From (elements, nodes, 3) coordinates, the rule, and the material's first tangent.
    formulation: Callable[[Floats, Rule, Floats], Kinematics]

    @property
    def rule(self) -> Rule:
        return self.cell.rule(self.points_per_axis)
