"""One analysis, from a case to its result."""

from collections.abc import Callable
from dataclasses import replace

from columnfe.analysis.columns.comparison import compare
from columnfe.analysis.columns.mode_quality import check_modes
from columnfe.analysis.columns.model import ColumnModel, build_body
from columnfe.analysis.columns.modes import buckling_result, lowest_modes
from columnfe.analysis.columns.size import refuse_hopeless_size
from columnfe.analysis.columns.solid_modes import ModeFinder, own_mode_count
from columnfe.analysis.columns.solution import solve_column
from columnfe.analysis.columns.strength import first_limit
from columnfe.analysis.columns.unit_checks import unit_warnings
from columnfe.analysis.columns.warnings import (
    comparison_warnings,
    contact_warnings,
    load_warnings,
    locking_warnings,
    mesh_warnings,
    mode_count_warnings,
)
from columnfe.capacity.methods.mechanics import lowest_critical_load
from columnfe.capacity.methods.member import Member
from columnfe.capacity.methods.survey import capacity_of
from columnfe.capacity.section.properties import section_properties
from columnfe.errors import AnalysisError, ColumnfeError, InputError
from columnfe.fem.body import Body
from columnfe.meshing.plan import MeshPlan
from columnfe.meshing.planning import plan_mesh
from columnfe.models.case import Case
from columnfe.models.case_file import case_tables
from columnfe.models.sections import Section
from columnfe.results.capacity import CapacityResult
from columnfe.results.column import ColumnRecord, MeshResult, StaticResult
from columnfe.results.common import FORMAT
from columnfe.runtime.threads import managed_threads
from columnfe.solvers.communicator import Communicator
from columnfe.version import __version__

Survey = Callable[[Case, ModeFinder, StaticResult], CapacityResult]


@managed_threads()
def analyse_case(
    case: Case,
    solver: str,
    communicator: Communicator,
    body_of: Callable[[Section, MeshPlan], Body] = build_body,
    plan: MeshPlan | None = None,
    survey: Survey | None = capacity_of,
) -> ColumnRecord:
    """`body_of` may cache its bodies: cases that differ in load or restraint then share their work.

    Without a `survey` there are no capacities, and no modes are solved for but those that the case asks for.
    """
    if not (case.load.axial or case.load.shortening or case.load.others()):
        raise InputError(
            "must not be zero. The critical loads are the same for any other value", "load.axial"
        )
    inputs = case_tables(case)
    suspicions = unit_warnings(case, inputs)
    try:
        result = _solve_case(case, solver, communicator, body_of, plan or plan_mesh(case), survey)
    except ColumnfeError as error:
        raise error.with_remarks(suspicions) from None
    return replace(result, inputs=inputs, warnings=(*suspicions, *result.warnings))


def _solve_case(
    case: Case,
    solver: str,
    communicator: Communicator,
    body_of: Callable[[Section, MeshPlan], Body],
    plan: MeshPlan,
    survey: Survey | None,
) -> ColumnRecord:
    section, asked = section_properties(case.column.section), case.analysis.modes
    count = max(asked, own_mode_count(case) if survey else 0)
    refuse_hopeless_size(plan, count)
    body = body_of(case.column.section, plan)
    column = ColumnModel(case, body)
    solution = solve_column(column, count, plan.bearing_zone_layers, solver, communicator)
    static, static_warnings = solution.statics()
    found = buckling_result(body, section.transformed, *solution.modes)
    every = check_modes(body, found)
    checked = every if count == asked else check_modes(body, lowest_modes(found, asked))
    buckling = replace(
        checked.buckling, multiplied=tuple(case.load.multiplied()), held=tuple(case.load.held())
    )
    is_spoilt = checked.hourglass_count or (every.hourglass_count and not every.buckling.factors)
    if communicator.agree(is_spoilt) and case.mesh.element is None:
        return _solve_case(case, solver, communicator, body_of, replace(plan, element="hex20"), survey)
    if checked.hourglass_count and not buckling.factors:
        raise AnalysisError(
            'every mode found is an hourglass pattern of the hex20r elements. Set mesh.element = "hex20", '
            "or lower mesh.size."
        )
    analytical = compare(case, section, static, buckling)
    solid = ModeFinder(
        column, plan, section.transformed, solution.contacts, solver, communicator, every.buckling
    )
    limit = first_limit(case, static, lowest_critical_load(Member(case, solid)) if survey else None)
    capacity, mesh = survey(case, solid, static) if survey else None, body.mesh
    return ColumnRecord(
        format=FORMAT,
        version=__version__,
        title=case.title,
        dofs=mesh.nodes.size,
        solver=solution.solver,
        mesh=MeshResult(plan.element, mesh.element_count, plan.layer_count, mesh.nodes),
        static=static,
        buckling=buckling,
        analytical=analytical,
        first_limit=limit,
        warnings=(
            *mode_count_warnings(case, min(len(found.factors), asked)),
            *([solid.missed.warning] if solid.missed else ()),
            *load_warnings(case, static, every.buckling, limit),
            *checked.warnings,
            *mesh_warnings(case, analytical),
            *comparison_warnings(case, section),
            *locking_warnings(body, static, buckling),
            *contact_warnings(case, static, buckling),
            *static_warnings,
            *(capacity.warnings if capacity else ()),
        ),
        inputs={},
        capacity=capacity,
    )
