"""Solving a column: its contacts, its static state and its modes."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from columnfe.analysis.columns.model import ColumnModel
from columnfe.analysis.columns.stability import Modes, Stability
from columnfe.analysis.columns.state import ColumnState
from columnfe.analysis.columns.statics import Statics, read_statics, worst_statics
from columnfe.arrays import Floats
from columnfe.fem.model import Model
from columnfe.runtime.threads import meanwhile
from columnfe.solvers.communicator import Communicator
from columnfe.solvers.linear.choice import factorised
from columnfe.solvers.linear.static import solve_static
from columnfe.solvers.nonlinear.contact import ContactState, in_contact, settle


class Solution(NamedTuple):
    statics: Callable[[], Statics]  # waits until they are read
    modes: Modes
    solver: str
    contacts: Sequence[ContactState]


def solve_column(
    column: ColumnModel, mode_count: int, zone_layers: int, solver: str, communicator: Communicator
) -> Solution:
    contacts = _settled_contacts(column, zone_layers, solver, communicator)
    model = in_contact(column.model, contacts)
    with factorised(model, solver, mode_count, communicator) as system:
        stability = Stability(column, model, system, solve_static(system), zone_layers)
        if column.case.analysis.second_order:
            modes = stability.modes(mode_count)
            senses = list(stability.second_order(modes))
            states = [ColumnState(column, model, contacts, *each[:3]) for each in senses]
            return Solution(
                lambda: worst_statics(states, senses[0].is_led), modes, system.solver.name, contacts
            )
        state = ColumnState(column, model, contacts, stability.first_order)
        statics = meanwhile(lambda: read_statics(state), model.size)
        return Solution(statics, stability.modes(mode_count), system.solver.name, contacts)


def _settled_contacts(
    column: ColumnModel, zone_layers: int, solver: str, communicator: Communicator
) -> Sequence[ContactState]:
    def first_order(model: Model) -> Floats:
        with factorised(model, solver, 0, communicator) as system:
            return solve_static(system).displacements

    def second_order(model: Model) -> Floats:
        with factorised(model, solver, 2, communicator) as system:
            stability = Stability(column, model, system, solve_static(system), zone_layers)
            return next(stability.second_order()).solution.displacements

    contacts = [ContactState.initial(joint) for joint in column.joints.rough]
    for solve in (first_order, second_order)[: 1 + column.case.analysis.second_order] if contacts else ():
        contacts = settle(column.model, contacts, solve, communicator)
    return contacts
