"""Local modes that a column has and its mesh cannot show."""

from columnfe.capacity.checks.solid_modes import MissedMode
from columnfe.capacity.section.transformed import TransformedSection
from columnfe.formatting import number
from columnfe.meshing.plan import MeshPlan
from columnfe.meshing.planning import unresolved_modes
from columnfe.models.case import Case

_LOW_SIDE = 0.95  # the section's own cells overstate a strain by less than this takes off


def missed_local_mode(case: Case, plan: MeshPlan) -> MissedMode | None:
    """None if no local mode could matter, or if the plan resolves it."""
    if not (modes := unresolved_modes(case, plan)):
        return None
    from columnfe.meshing.local_buckling.resolution import layers_for

    mode = min(modes, key=lambda each: each.centric_strain)
    strain, bearing = _LOW_SIDE * mode.centric_strain, case.bearing_parts()
    # Next to the plate, the parts that it bears on carry the whole force.
    load = (
        strain
        * TransformedSection(case.column.section, bearing if mode.part in bearing else None).axial_stiffness
    )
    x, y = (round(each) for each in mode.crest)
    warning = (
        f"The mesh is too coarse for a local mode, so the critical loads may be far too high. The "
        f"{mode.part} buckles near x = {x}, y = {y} mm in half-waves of {mode.half_wave:.3g} mm, at a "
        f"strain of {100 * strain:.2g} %: that of about {number(load / 1e3)} kN of centric force. "
    )
    element = plan.element if plan.order == 2 else "hex20r"
    advice = _advice(case, plan, layers_for(modes, case.column.length, element), mode.half_wave)
    return MissedMode(load, strain, mode.part, warning + advice)


def _advice(case: Case, plan: MeshPlan, layers: int, half_wave: float) -> str:
    if plan.own:
        return (
            f"Give the mesh twenty-node elements up to {half_wave / 4:.2g} mm long, and eight or more across "
            "that wall."
        )
    obstacles = [f"mesh.{key}" for key in ("size", "sizes") if getattr(case.mesh, key)]
    obstacles += ["mesh.element"] * (plan.order == 1)
    return (
        f"Set mesh.layers = {layers}" + f", and leave out {' and '.join(obstacles)}" * bool(obstacles) + "."
    )
