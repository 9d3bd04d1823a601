"""The lowest modes of the solid model that a design check asks for, whichever the case itself asks for."""

import logging
from collections.abc import Sequence

import numpy as np

from columnfe.analysis.columns.local_modes import missed_local_mode
from columnfe.analysis.columns.mode_quality import check_modes
from columnfe.analysis.columns.model import ColumnModel, build_body
from columnfe.analysis.columns.modes import buckling_result
from columnfe.analysis.columns.stability import Stability
from columnfe.capacity.checks.solid_modes import SEVERAL, Mode, Softening, modes_of
from columnfe.capacity.section.transformed import TransformedSection
from columnfe.fem.body import elastic_body
from columnfe.meshing.plan import MeshPlan
from columnfe.meshing.planning import plan_mesh
from columnfe.models.case import Case
from columnfe.models.loads import Load
from columnfe.models.restraints import RESTRAINTS
from columnfe.results.common import BucklingResult
from columnfe.solvers.communicator import Communicator
from columnfe.solvers.linear.choice import factorised
from columnfe.solvers.linear.static import solve_static
from columnfe.solvers.nonlinear.contact import ContactState, in_contact

log = logging.getLogger(__name__)
_LEFT_OUT = 1e-4  # of its moduli, for a part that must carry nothing and yet stay in the mesh
_UNIT_FORCE = 1e3


def is_centric(load: Load) -> bool:
    return not load.others() and not any(load.eccentricity) and (load.axial or load.shortening or 0) > 0


def centric_mode_count(case: Case) -> int:
    is_uniform = len(set(case.column.section.materials().values())) == 1
    return 1 if is_uniform or case.interface.kind != "tied" else SEVERAL


def own_mode_count(case: Case) -> int:
    """The fewest modes under the case's own load that its limits need."""
    if case.load.others():
        return 0
    return centric_mode_count(case) if is_centric(case.load) else 1


class ModeFinder:
    """Each answer is solved for when it is first asked for. On several ranks, all must ask alike."""

    def __init__(
        self,
        column: ColumnModel,
        plan: MeshPlan,
        section: TransformedSection,
        contacts: Sequence[ContactState],
        solver: str,
        communicator: Communicator,
        own: BucklingResult,
    ) -> None:
        """`own` has the modes under the case's load, without hourglass patterns."""
        self._case, self._body, self._plan, self._section = column.case, column.body, plan, section
        self._contacts, self._solver, self._communicator = contacts, solver, communicator
        self.own, self.missed = own, missed_local_mode(column.case, plan)
        self._found: dict[tuple[Load, Softening | None], tuple[Mode, ...]] = {}
        self._centric = Load(axial=_UNIT_FORCE, bears_on=self._case.load.bears_on)
        if is_centric(self._case.load) and len(own.factors) >= (count := centric_mode_count(self._case)):
            self._found[self._centric, None] = modes_of(own)[:count]

    def centric(self, softening: Softening | None = None) -> tuple[Mode, ...]:
        return self._modes(self._centric, softening, 1 if softening else centric_mode_count(self._case))

    def bending(self, force: float, count: int, softening: Softening | None = None) -> tuple[Mode, ...]:
        load = self._case.load
        about_x, about_y = -force * load.eccentricity[1], force * load.eccentricity[0]
        at_base = -float(RESTRAINTS[self._case.column.restraint].base_turns)
        moments = {
            key: (getattr(load, key)[0] + share * about_x, getattr(load, key)[1] + share * about_y)
            for key, share in (("base_moment", at_base), ("top_moment", 1.0))
        }
        sideways = {"lateral": load.lateral, "points": load.points, "bears_on": load.bears_on}
        weight = load.self_weight if any(load.gravity()[:2]) else None
        bending = self._centric.model_copy(update={"axial": None, "self_weight": weight} | sideways | moments)
        return self._modes(bending, softening, count) if bending.others() else ()

    def _modes(self, load: Load, softening: Softening | None, count: int) -> tuple[Mode, ...]:
        if (load, softening) not in self._found:
            self._found[load, softening] = self._solve(load, softening, count)
        return self._found[load, softening]

    def _solve(self, load: Load, softening: Softening | None, count: int) -> tuple[Mode, ...]:
        log.info("finding the lowest mode for the design check")
        case, body = self._case.model_copy(update={"load": load}), self._body
        if softening:
            factors = {part: factor or _LEFT_OUT for part, factor in softening.parts}
            body = elastic_body(
                body.mesh, {part: factors[part] * each for part, each in body.elasticity.items()}, body.axes
            )
        if softening and softening.joints is not None:
            given = {key: getattr(case.interface, key) for key in ("stiffness", "slip_modulus")}
            softer = {key: softening.joints * value for key, value in given.items() if value}
            case = case.model_copy(update={"interface": case.interface.model_copy(update=softer)})
        column = ColumnModel(case, body)
        model = in_contact(column.model, self._contacts)
        with factorised(model, self._solver, count, self._communicator) as system:
            stability = Stability(column, model, system, solve_static(system), self._plan.bearing_zone_layers)
            for wanted in (count, count + 2 * SEVERAL):
                found = buckling_result(body, self._section, *stability.modes_under_all(wanted))
                checked = check_modes(body, found)
                if self._communicator.agree(
                    len(checked.buckling.factors) >= count or not checked.hourglass_count
                ):
                    break
        # If all are hourglass patterns, the real modes lie above the last of them.
        modes = modes_of(checked.buckling)[:count] or modes_of(found)[-1:]
        return self._communicator.agree(modes)


def solid_modes_of(case: Case, solver: str = "auto", like: Case | None = None) -> ModeFinder:
    """For a case that is not otherwise solved. With `like`, on the mesh of that nearby case."""
    plan, section = plan_mesh(case, like=like), case.column.section
    column = ColumnModel(case, build_body(section, plan))
    contacts = [ContactState.initial(joint) for joint in column.joints.rough]
    none = BucklingResult((), (), (), np.zeros((0, 0, 3)))
    return ModeFinder(column, plan, TransformedSection(section), contacts, solver, Communicator(), none)
