"""The nonlinear analysis as one of a member's capacities."""

import math

from columnfe.capacity.declined import Declined
from columnfe.capacity.fibre.column import SHEAR_ADDED, UltimateLoad, trace_column
from columnfe.capacity.fibre.laws import law_of
from columnfe.capacity.fibre.moments import moment_curvature
from columnfe.capacity.fibre.refusals import Lacking, NotModelled, Overloaded, refuse_loose_parts
from columnfe.capacity.methods.mechanics import solid_mode
from columnfe.capacity.methods.member import Member
from columnfe.capacity.methods.nonlinear_charts import Drawings, load_deflection
from columnfe.capacity.methods.nonlinear_hinge import rocked_hinge
from columnfe.meshing.local_buckling.screening import walls_of
from columnfe.models.case import Case
from columnfe.results.capacity import LACKS_INPUT, OUT_OF_RANGE, NonlinearResult, PeakResult
from columnfe.results.common import Named
from columnfe.runtime.threads import managed_threads


@managed_threads()
def nonlinear_capacity(member: Member, charts: bool) -> NonlinearResult:
    """The column's ultimate load, and its section's moment. Either may be absent, with the reason."""
    case, section = member.case, member.case.column.section
    try:
        refuse_loose_parts(case)
        laws = Named((part, law_of(part, each).description) for part, each in section.materials().items())
    except NotModelled as refusal:
        raise _declined(refusal) from None

    column, refused, reason = None, None, ""
    warnings: list[str] = []
    try:
        column = _below_solid_mode(member, trace_column(case))
        warnings += column.warnings
    except NotModelled as refusal:
        refused, reason = refusal, refusal.cause
    except Overloaded as error:
        reason = str(error)
        warnings.append(f"The column fails in the nonlinear analysis: {reason}.")

    # The moment's vector lies a quarter turn on from the side that it compresses.
    angle = math.degrees(math.atan2(member.moment_direction[0], -member.moment_direction[1]))
    bending, moment_reason = None, ""
    try:
        bending = moment_curvature(section, member.axial, angle)
    except NotModelled as refusal:
        if refused:
            raise _declined(refused) from None
        moment_reason = refusal.cause

    drawings = Drawings(case, member.axial, angle)
    if charts:
        drawings.charts += [load_deflection(column)] if column else []
        drawings.draw_section(bending)
        drawings.draw_column_curve()
    hinge = rocked_hinge(member, angle, drawings, charts)
    return NonlinearResult(
        ultimate_load=column.load if column else None,
        mode=str(column.failure) if column else "",
        reason=reason,
        peak=_peak(column) if column else None,
        moment=bending.capacity if bending else None,
        moment_mode=str(bending.failure) if bending else "",
        moment_reason=moment_reason,
        hinge=hinge,
        laws=laws,
        notes=(*(_notes(case, column) if column else ()), *drawings.notes),
        warnings=(*warnings, *drawings.warnings),
        charts=tuple(drawings.charts) if charts else (),
        column_curve=drawings.column_curve,
        interaction=drawings.interaction,
    )


def _below_solid_mode(member: Member, column: UltimateLoad) -> UltimateLoad:
    """The rod follows bending, and the twist of a solid block. Any other mode ends its range."""
    mode = solid_mode(member)
    if mode is None or mode.is_flexural or column.load <= mode.value:
        return column
    if mode.kind == "twist" and walls_of(member.case.column.section) is None:
        return column
    raise NotModelled(
        f"the solid model buckles first, at {mode.value / 1e3:.4g} kN, in a {mode.kind} mode that the rod "
        "does not have",
        "section",
    )


def _declined(refusal: NotModelled) -> Declined:
    return Declined(LACKS_INPUT if isinstance(refusal, Lacking) else OUT_OF_RANGE, refusal.cause)


def _peak(column: UltimateLoad) -> PeakResult:
    failure = column.failure
    return PeakResult(
        failure=failure.kind,
        failure_part=failure.part,
        height=failure.height,
        yield_part=failure.yield_part,
        yield_load=failure.yield_load,
        deflection=column.deflection,
        bow=column.bow,
        bow_direction=column.bow_direction,
    )


def _notes(case: Case, column: UltimateLoad) -> list[str]:
    if case.column.bow is None:
        bow = f"No column.bow is given, so it is L/{1 / column.bow:.4g}, after EN 1995-1-1, 5.4.4."
    else:
        bow = f"The bow is L/{1 / column.bow:.4g}." if column.bow else "The column is perfectly straight."
    has_shear = case.capacity.shear or SHEAR_ADDED in column.warnings
    notes = [bow, "Shear strain is included." if has_shear else "Shear strain is left out."]
    if constant := [f"load.{key}" for key in case.load.others() if key != "preload"]:
        notes.append(f"Constant while the axial force grows: {', '.join(constant)}.")
    if (case.load.axial or case.load.shortening or 0) < 0:
        notes.append("The case pulls on the column, but the ultimate load is that in compression.")
    return notes
