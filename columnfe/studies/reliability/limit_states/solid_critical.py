"""The solid model's critical force and moment as smooth functions of the random variables."""

import logging
from collections.abc import Callable

import numpy as np

from columnfe.analysis.columns.solid_modes import solid_modes_of
from columnfe.arrays import Floats
from columnfe.capacity.methods.member import Member
from columnfe.runtime.threads import managed_threads
from columnfe.studies.reliability.limit_states.solid import NOT_ELASTIC
from columnfe.studies.reliability.study import Study

log = logging.getLogger(__name__)

_REACH = 2.0  # standard deviations, to either side
_OUT_OF_REACH = 1e30  # in place of a mode that there is not
_NOTABLE = 0.03


class SolidCritical:
    """Each variable multiplies the critical values by a factor of its own, fitted to two more solves.

    The factor is a power of the variable on each side of its mean, blended so that it has no kink.
    """

    def __init__(self, study: Study, member_at: Callable[[Floats], Member], solver: str) -> None:
        self._study, self._member_at, self._solver = study, member_at, solver
        self._at_means = np.log(self._solve(study.means))
        ends = study.points(np.outer([-_REACH, _REACH], np.ones(len(study.means))))
        ends = np.clip(ends, *(study.means + 0.9 * (study.possible.T - study.means)))
        ends = np.array([np.minimum(ends[0], 0.999 * study.means), np.maximum(ends[1], 1.001 * study.means)])
        is_elastic = study.where(
            lambda path: (
                "." in path
                and not (
                    NOT_ELASTIC.fullmatch(path) or path.startswith(("load.", "reliability.", "column.bow"))
                )
            )
        )
        self._varied = np.flatnonzero(is_elastic)
        self._is_scale = ends[0, self._varied] > 0
        self._ends = self._moves(ends)  # (2, varied)
        logs = [
            [
                np.log(self._solve(np.where(np.arange(len(end)) == index, end, study.means)))
                for index in self._varied
            ]
            for end in ends
        ]
        rises: Floats = np.clip(np.array(logs).reshape(2, -1, 2) - self._at_means, -10, 10)
        self._slopes = rises / self._ends[..., None]  # (2, varied, 2)

    def at(self, points: Floats) -> Floats:
        """(n, 2): the critical force alone, and the critical moment alone."""
        moves, (low, high) = self._moves(points), self._ends
        share = np.clip((moves - low) / (high - low), 0, 1)[..., None]
        share = share**2 * (3 - 2 * share)
        slopes = self._slopes[0] + share * (self._slopes[1] - self._slopes[0])
        return np.exp(self._at_means + (moves[..., None] * slopes).sum(axis=1))

    def warnings_at(self, point: Floats) -> list[str]:
        excess = (self.at(point[None])[0] / self._solve(point) - 1).max() if self._varied.size else 0.0
        return [
            f"At the design point, the fitted critical load is {100 * excess:.0f} % above the solid model's, "
            "so beta is too high. Compare fe-buckling."
        ] * bool(excess > _NOTABLE)

    def _moves(self, points: Floats) -> Floats:
        values, means = points[:, self._varied], self._study.means[self._varied]
        ratios = np.maximum(values / np.where(self._is_scale, means, 1), 1e-9)
        return np.where(self._is_scale, np.log(ratios), values - means)

    @managed_threads()
    def _solve(self, point: Floats) -> Floats:
        log.info("finding the solid model's lowest mode")
        member = self._member_at(point)
        solid = solid_modes_of(member.case, self._solver, like=self._member_at(self._study.means).case)
        forces = [mode.value for mode in solid.centric()[:1]] + ([solid.missed.load] if solid.missed else [])
        force, moment = member.axial - member.weight or 1.0, _OUT_OF_REACH
        # The model lacks the restraints that a torsional length stands for.
        for mode in solid.bending(force, 1) if member.actions.bend else ():
            if mode.kind == "local" or not member.settings.torsional_length:
                moment = mode.value * np.hypot(*member.moments(member.weight + force)).max()
        return np.array([min(forces, default=_OUT_OF_REACH), moment])
