"""The ways in which a column fails."""

from typing import Any

from columnfe.models.reliability import FORMULAS
from columnfe.studies.reliability.limit_states.base import LimitState
from columnfe.studies.reliability.study import Study


def limit_state(name: Any, study: Study, solver: str) -> LimitState:
    if callable(name):
        from columnfe.studies.reliability.limit_states.function import Function

        return Function(name, study, solver)
    if name in FORMULAS:
        from columnfe.studies.reliability.limit_states.formulas import Formula

        return Formula(name, study, solver)
    if name == "ultimate":
        from columnfe.studies.reliability.limit_states.ultimate import Ultimate

        return Ultimate(name, study)
    if name == "collapse":
        from columnfe.studies.reliability.limit_states.collapse import Collapse

        return Collapse(name, study, solver)
    from columnfe.studies.reliability.limit_states.solid import SOLID_STATES

    return SOLID_STATES[name](name, study, solver)
