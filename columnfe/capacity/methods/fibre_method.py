"""The nonlinear analysis as one method among the others."""

import logging

from columnfe.capacity.methods.member import Member
from columnfe.capacity.methods.method import Method, Outcome
from columnfe.capacity.methods.nonlinear import nonlinear_capacity
from columnfe.results.capacity import ESTIMATE, NonlinearResult

log = logging.getLogger(__name__)


class FibreMethod:
    """Applying its `method` leaves the whole `result` here."""

    def __init__(self, charts: bool) -> None:
        self._charts = charts
        self.result: NonlinearResult | None = None
        self.method = Method(
            "nonlinear",
            "Nonlinear",
            "a fibre section, with large displacements",
            "an imperfect column of bonded parts, whose sections stay plane; short-term strengths",
            ESTIMATE,
            self._calculate,
        )

    def _calculate(self, member: Member) -> Outcome:
        log.info("tracing the nonlinear column")
        self.result = found = nonlinear_capacity(member, self._charts)
        load, mode, utilisation = found.ultimate_load, found.mode, None
        if load and found.moment and member.actions.constant_moments.any():
            # The axial force alone would make light of moments that nearly break the column.
            moments = member.section.directions @ member.moment_direction @ member.moments(member.axial)
            utilisation = max(member.axial / load, min(moments.max() / found.moment, 1))
            mode = found.moment_mode if member.is_beam else mode
        return Outcome(load, {"moment": found.moment}, mode, utilisation, found.notes, found.reason)
