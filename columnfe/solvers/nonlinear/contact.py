"""Rough contact by an active set: faces cannot slip while they are closed, and may open."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from columnfe.arrays import Floats, Integers, Mask
from columnfe.errors import AnalysisError, InputError
from columnfe.fem.joints import PENALTY, Joint
from columnfe.fem.model import Model
from columnfe.solvers.communicator import Communicator

log = logging.getLogger(__name__)

MAX_ITERATIONS = 100
_NOISE = 1e-5  # of the root-mean-square stress: a smaller tension opens nothing
# At the rim of a closed zone, a point can overlap when it is free and yet pull when it sticks. Coulomb's law
# with a growing coefficient leaves such a point grazing: it carries shear, and no pressure. So does one here
# that has closed again this many times.
_CLOSINGS_OF_A_GRAZING_POINT = 2
_LETTING_GO = 10  # a grazing point is open after all if its gap is this many times the slip that it prevents
# Stiff springs peel a sheet off by one point in a round, and soft ones by a whole stretch. So where a strong
# tension outlasts the first rounds, the springs across the joint start again from very soft.
_STIFF_ROUNDS = 3
_STRONG = 0.05  # of the root-mean-square stress
_PENALTY_SCALES = np.logspace(-9, 0, 19).tolist()


@dataclass(frozen=True, eq=False, repr=False)
class ContactState:
    joint: Joint
    closed: Mask  # (points,) where the faces press on each other
    grazing: Mask
    closings: Integers  # how often each point has closed again
    penalty_scale: float = 1.0  # of the springs across the joint

    @staticmethod
    def initial(joint: Joint) -> "ContactState":
        closed = np.broadcast_to(joint.clearance, joint.areas.shape) <= 0
        return ContactState(joint, closed, np.zeros_like(closed), np.zeros(len(closed), dtype=np.int64))

    @property
    def touches(self) -> Mask:
        return self.closed | self.grazing

    @property
    def sticks(self) -> Mask:
        """Faces that start apart have slid before they meet, and friction takes none of that back."""
        return self.touches & (np.asarray(self.joint.clearance) <= 0)

    def tractions(self, displacements: Floats) -> Floats:
        """(points, 3) along the joint's axes. The first is positive in tension."""
        acting = np.column_stack([self.closed, self.sticks, self.sticks])
        return self.joint.penalty * acting * self.joint.movements(displacements)

    def gaps(self, displacements: Floats) -> Floats:
        return np.maximum(self.joint.movements(displacements)[:, 0], 0) * ~self.touches

    def violations(self, displacements: Floats) -> Floats:
        """(2, points) as stresses: the call to open or close, and a grazing point's to let go."""
        stresses = self.joint.penalty * self.joint.movements(displacements)
        closing = stresses[:, 0] / PENALTY  # what would close the gap
        shear = np.linalg.norm(stresses[:, 1:], axis=1) * self.sticks
        patience = _LETTING_GO * 2.0 ** (self.closings - _CLOSINGS_OF_A_GRAZING_POINT)  # so that it ends
        return np.array(
            [
                np.where(self.closed, self.penalty_scale * stresses[:, 0], -closing),
                self.grazing * (closing / patience - shear),
            ]
        )

    def softened(self, penalty_scale: float) -> "ContactState":
        return ContactState(
            self.joint, self.closed, np.zeros_like(self.closed), 0 * self.closings, penalty_scale
        )

    def changed(self, flips: Mask, releases: Mask) -> "ContactState":
        opens = flips & self.closed & (self.closings >= _CLOSINGS_OF_A_GRAZING_POINT)
        grazing = opens | (self.grazing & ~flips & ~releases)
        return ContactState(self.joint, self.closed ^ flips, grazing, self.closings + (flips & ~self.closed))


def in_contact(model: Model, states: Sequence[ContactState]) -> Model:
    """The linear model in which the contacts stay as they are."""
    springs = (
        state.joint.springs(
            model.size,
            state.penalty_scale * state.joint.penalty * state.closed,
            state.joint.penalty * state.sticks,
        )
        for state in states
    )
    return replace(model, springs=(*model.springs, *springs))


def settle(
    model: Model,
    states: Sequence[ContactState],
    solve: Callable[[Sequence[ContactState]], Floats],
    communicator: Communicator,
) -> list[ContactState]:
    """The states in which no closed point pulls and no open one overlaps.

    `solve` gives the displacements of `in_contact(model, states)`. Its last call is with the settled states.
    """
    visits: Counter[bytes] = Counter()
    stages: Iterator[float] = iter(())
    for iteration in range(MAX_ITERATIONS):
        log.info("contact, iteration %d", iteration + 1)
        try:
            displacements = solve(states)
        except InputError as error:
            if not iteration or "mechanism" not in error.cause:
                raise
            raise AnalysisError(f"the contact opens until {error}") from None
        stress = _typical_stress(model, displacements)
        violations = communicator.agree(
            [state.violations(displacements) - _NOISE * stress for state in states]
        )
        changes = sum(int((each > 0).sum()) for each in violations)
        if not changes and states[0].penalty_scale == 1:
            return list(states)
        # Changing every point at once is quickest, but it can go round in circles.
        mark = b"".join(state.closed.tobytes() + state.sticks.tobytes() for state in states)
        worst = max(each.max() for each in violations)
        least = max((1 - 0.5 ** visits[mark]) * worst, 0)
        visits[mark] += 1
        states = [state.changed(*each > least) for state, each in zip(states, violations, strict=True)]
        if iteration + 1 == _STIFF_ROUNDS and communicator.agree(worst > _STRONG * stress):
            stages = iter(_PENALTY_SCALES)
        if penalty_scale := next(stages, None):
            states = [state.softened(penalty_scale) for state in states]
            visits.clear()
    raise AnalysisError(
        f"rough contact did not settle in {MAX_ITERATIONS} iterations: {changes} points still open or close"
    )


def _typical_stress(model: Model, displacements: Floats) -> float:
    squares = volume = 0.0
    for block, stress in zip(model.body.blocks, model.stresses(displacements), strict=True):
        squares += float(((stress**2).sum(axis=(1, 3)) * block.kinematics.volumes).sum())
        volume += float(block.kinematics.volumes.sum()) * stress.shape[1]
    return float(np.sqrt(squares / volume))
