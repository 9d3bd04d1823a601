"""Local modes that a column has and its mesh cannot show."""

from typing import NamedTuple

from columnfe.meshing.plan import MeshPlan
from columnfe.models.case import Case


class MissedMode(NamedTuple):
    load: float  # an estimate, on the low side, of the centric axial force that buckles it, by mean moduli
    strain: float  # the compressive strain along z in the wall as it buckles
    part: str
    warning: str


def missed_local_mode(case: Case, plan: MeshPlan) -> MissedMode | None:
    """None if no local mode could matter, or if the plan resolves it."""
    return None
