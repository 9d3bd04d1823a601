"""The cyclic hinge of a timber column with bars, beside the same hinge in reinforced concrete."""

from functools import partial

from columnfe.capacity.fibre.hinge import HingeLoops, hinge_loops
from columnfe.capacity.methods.member import Member
from columnfe.capacity.methods.nonlinear_charts import Drawings
from columnfe.models.capacity_settings import Hinge
from columnfe.models.families import METAL, TIMBER
from columnfe.results.capacity import HingeResult, LoopResult
from columnfe.results.curves import Chart, Series


def rocked_hinge(member: Member, angle: float, drawings: Drawings, charts: bool) -> HingeResult | None:
    """Where [capacity.hinge] asks for it, and among the charts of any timber core with metal bars."""
    settings = member.case.capacity.hinge
    if settings is None and not (charts and member.section.families == {"core": TIMBER, "bar": METAL}):
        return None
    rock = partial(hinge_loops, member.case.column.section, member.axial, angle, **dict(settings or Hinge()))
    timber = drawings.attempt("The cyclic hinge", rock)
    if timber is None:
        return None
    concrete = drawings.attempt("The hinge in concrete", partial(rock, in_concrete=True))
    named = [(name, loops) for name, loops in (("timber", timber), ("concrete", concrete)) if loops]
    series = [Series(name, loops.rotations, loops.moments) for name, loops in named]
    limits = [(each.rotations[at], each.moments[at]) for _, each in named if (at := each.failure_index)]
    if limits:
        rotations, moments = zip(*limits, strict=True)
        series.append(Series("first limit", rotations, moments, joined=False))
    note = f"Under {member.axial / 1e3:.4g} kN. Past a first limit, the loops go on as if nothing had broken."
    drawings.charts.append(Chart("Cyclic hinge", "rotation", "rad", "moment", "N mm", tuple(series), note))
    return HingeResult(timber.length, _summary(timber), _summary(concrete) if concrete else None)


def _summary(loops: HingeLoops) -> LoopResult:
    reached = max(map(abs, loops.rotations[: loops.failure_index])) if loops.failure else None
    return LoopResult(loops.capacity, loops.energy, loops.failure, reached, loops.collapses)
