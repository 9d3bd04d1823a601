"""What a capacity method is: a name, a source, a range, and a calculation that may decline."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from columnfe.capacity.declined import Declined
from columnfe.capacity.methods.member import Member
from columnfe.results.capacity import OK, OUT_OF_RANGE, MethodResult
from columnfe.results.common import Named


class Outcome(NamedTuple):
    load: Any = None
    values: Mapping[str, Any] = {}
    mode: str = ""
    utilisation: Any = None  # by default, the axial force over the load
    notes: Sequence[str] = ()
    beyond_range: str = ""  # why the load, though it can be worked out, is not to be relied on
    check: str = ""  # that gives the utilisation, where it need not be the `mode` that limits the load
    not_verified: Sequence[str] = ()  # the ways of failing that apply, and that it could not check


class Method(NamedTuple):
    name: str
    title: str
    source: str
    range: str
    basis: str
    calculate: Callable[[Member], Outcome]

    def apply(self, member: Member) -> MethodResult:
        return self.worked(member)[0]

    def worked(self, member: Member) -> tuple[MethodResult, Outcome]:
        try:
            outcome = self.calculate(member)
            status, reason = OUT_OF_RANGE if outcome.beyond_range else OK, outcome.beyond_range
        except Declined as declined:
            outcome, status, reason = Outcome(), declined.status, declined.reason
        load, utilisation = outcome.load, outcome.utilisation
        if utilisation is None and load and member.axial > 0:
            utilisation = member.axial / load
        result = MethodResult(
            *self[1:5],
            status=status,
            reason=reason,
            load=None if load is None else float(load),
            utilisation=None if utilisation is None else float(utilisation),
            mode=outcome.mode,
            values=Named((key, float(value)) for key, value in outcome.values.items() if value is not None),
            notes=tuple(outcome.notes),
        )
        return result, outcome
