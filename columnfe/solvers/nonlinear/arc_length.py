"""Following an equilibrium path by arc length (Riks 1979), through its peak and through snap-back.

The constant loads come first. The tangent's inertia at each station tells a peak from a bifurcation: a rising
path has no negative eigenvalue.
"""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from columnfe.arrays import Floats, Mask
from columnfe.fem.finite_strain import History
from columnfe.solvers.nonlinear.equilibrium import Configuration, Equilibrium
from columnfe.solvers.nonlinear.newton import Converged, converge
from columnfe.solvers.nonlinear.tangent import Tangent

log = logging.getLogger(__name__)

# How a path ends. Only the first three can give an ultimate load.
FALLEN, LIMIT, BIFURCATION = "fallen", "limit", "bifurcation"
OVERLOADED, STALLED, UNBOUNDED = "overloaded", "stalled", "unbounded"
ACCURACY = 1e-3  # of the load at a peak, a limit or a bifurcation
_NEAR_EVENT = 0.02  # of a ratio, within which its crossing is interpolated
_TURN = 0.15  # radians between an increment and its predictor
_SAG = 0.06  # of the load, between the two
_LONGEST = 0.3  # of the load
_MOST_TRIES = 600
_MOST_CUTS = 14


class Reading(NamedTuple):
    ratios: Floats  # each an event as it passes 1
    places: Floats  # (ratios, 3)
    plastic: list[Floats]  # for each batch, the (elements, points) plastic strain


class Watch(Protocol):
    @property
    def is_final(self) -> Mask:
        """Which of the events end the path."""

    def read(self, state: Configuration) -> Reading: ...

    def is_out_of_range(self, state: Configuration) -> bool: ...


class Station(NamedTuple):
    load: float
    displacements: Floats
    rigid: Floats
    reading: Reading


@dataclass
class TracedPath:
    stations: list[Station] = field(default_factory=list)
    ending: str = STALLED
    peak: int = 0  # the station with the highest load
    has_fallen: bool = False  # since then
    top: list[Configuration] = field(default_factory=list)  # within a few `ACCURACY` of the peak, up to it
    mode: Floats | None = None  # (nodes, 3): how it moves at the peak, or into what it bifurcates
    share: float = 0.0  # of the constant loads


class _Foothold(NamedTuple):
    state: Configuration
    heading: Floats  # the rates of the unknowns and of the load by the arc length
    bend: Floats  # half their second derivatives

    @property
    def point(self) -> Floats:
        return np.append(self.state.unknowns, self.state.load)


class ArcLength:
    """`path` is whole at any moment, so that it survives an interruption."""

    def __init__(
        self, equilibrium: Equilibrium, watch: Watch, scale: float, until: float, fineness: float = 1.0
    ) -> None:
        """`scale` is a rough guess at the peak. A `fineness` of 2 halves the increments."""
        self.equilibrium, self.watch, self.path = equilibrium, watch, TracedPath()
        self._scale, self._until, self._fineness = scale, until, fineness
        self._largest_drop = float(np.clip((1 - until) / 2, 0.04, 0.1)) / fineness
        self._agree = equilibrium.communicator.agree
        self._watched: list[Tangent] = []
        self._to_unstable = np.inf  # the arc length to a state past a bifurcation

    def trace(self, progress: Callable[[Station], str] | None = None) -> TracedPath:
        """Found with mirrors, a path is traced again if it is unstable in another family."""
        equilibrium, self._progress = self.equilibrium, progress
        try:
            while True:
                self.path = TracedPath()
                self.path.ending = self._follow()
                if self._watched or not self._finds_unstable_families():
                    return self.path
        finally:
            for tangent in (equilibrium.tangent, *self._watched):
                tangent.close()

    def _finds_unstable_families(self) -> bool:
        if not self.path.top or self.path.ending == OVERLOADED:
            return False
        log.info("checking the modes that the mirror planes leave out")
        equilibrium = self.equilibrium
        for parities in equilibrium.symmetry.families()[1:]:
            tangent = equilibrium.tangent_of(parities)
            if self._agree(equilibrium.factorise(self.path.top[0], tangent, equilibrium.tangent).negatives):
                self._watched.append(tangent)
            tangent.close()
        return bool(self._watched)

    def _follow(self) -> str:
        if (state := self._under_constant_loads()) is None:
            return OVERLOADED
        path, here = self.path, self._foothold(state, None)
        self._record(state, self.watch.read(state))
        size, cuts, self._to_unstable = self._longest(here), 0, np.inf
        for _ in range(_MOST_TRIES):
            guess = here.point + size * here.heading + size**2 * here.bend
            found = converge(self.equilibrium, guess, 1.0, here.state.history, here.heading[:-1])
            outcome = self._judged(here, size, found, cuts >= _MOST_CUTS - 4)
            if isinstance(outcome, str):
                return outcome
            if isinstance(outcome, float):
                size, cuts = outcome * size, cuts + 1
                if cuts > _MOST_CUTS:
                    return STALLED
                if found is None:
                    self.equilibrium.factorise(here.state)
                    here = here._replace(bend=0 * here.bend)
                continue
            here, size, cuts = *outcome, 0
            if here.state.load <= self._until * path.stations[path.peak].load and path.has_fallen:
                return FALLEN
            if self.watch.is_out_of_range(here.state):
                return UNBOUNDED
        return STALLED

    def _judged(
        self, here: _Foothold, size: float, found: Converged | None, is_last: bool
    ) -> str | float | tuple[_Foothold, float]:
        """The path's ending, or the share of the increment to try instead, or its end and the next size."""
        if found is None:
            return 0.4
        path, state = self.path, found.state
        best = max(path.stations[path.peak].load, state.load)
        miss = np.append(state.unknowns, state.load) - here.point - size * here.heading
        turn, sag = (
            np.linalg.norm(miss[:-1]) / size / _TURN,
            abs(miss[-1]) / max(best, self._scale / 2) / _SAG,
        )
        roughness = self._agree(float(self._fineness * max(turn, np.sqrt(sag))))
        # A kink stays one however short the increment.
        gain = abs(here.heading[-1]) * size + abs(miss[-1])
        is_short = self._agree(bool(gain < ACCURACY * best)) or is_last
        if roughness > 2.5 and not is_short:
            return max(1.2 / roughness, 0.25)
        if (drop := (here.state.load - state.load) / best) > 1.5 * self._largest_drop and not is_short:
            return float(self._largest_drop / drop)
        reading = self._agree(self.watch.read(state))
        if not is_short and (share := self._share_to_event(reading.ratios, state.load / best)) < 1:
            return share

        if not found.has_factors:
            self.equilibrium.factorise(state)
        there = self._foothold(state, here)
        slopes = here.heading[-1], there.heading[-1]
        if slopes[1] > 0 and state.load >= best and (unstable := self._unstable(state)):
            if self._agree(bool(gain > 2 * ACCURACY * best)) and not is_last:
                self._to_unstable = size
                return 0.5
            path.mode = self._lowest_mode(unstable, state)
            return BIFURCATION
        if slopes[0] > 0 > slopes[1] and not is_short:
            # The peak lies below where the two tangents meet.
            meeting = (state.load - here.state.load - slopes[1] * size) / (slopes[0] - slopes[1])
            if here.state.load + slopes[0] * meeting > (1 + ACCURACY) * best or not 0 <= meeting <= size:
                return float(np.clip(meeting / size, 0.2, 0.8))

        before = path.stations[-1].reading.ratios
        self._record(state, reading)
        path.has_fallen = bool(path.has_fallen or slopes[1] < 0 or state.load < best)
        if path.peak >= len(path.stations) - 2:
            path.mode = state.displacements - here.state.displacements
        if (reading.ratios >= 1 - ACCURACY)[self.watch.is_final].any():
            return LIMIT
        growth = min(1 / max(roughness, 0.4), 0.7 if found.factorisations > 4 else 3)
        rates = (reading.ratios - before) / size
        following = min(size * max(growth, is_short), self._to_next_event(there, rates))
        self._to_unstable = np.inf if self._to_unstable <= 1.01 * size else self._to_unstable - size
        if np.isfinite(self._to_unstable):
            is_narrow = slopes[1] * self._to_unstable < 2 * ACCURACY * best
            following = min(following, self._to_unstable / (1 if is_narrow else 2))
        return there, self._agree(following)

    def _share_to_event(self, ratios: Floats, height: float) -> float:
        """Of an increment that has gone too far past an event. On the falling path, less care will do."""
        before = self.path.stations[-1].reading.ratios
        near = np.where(self.watch.is_final & (height > 0.99), 3 * ACCURACY, _NEAR_EVENT)
        overshot = (before < 1 - near / 4) & (ratios > 1 + near * (1 if height > 0.99 else 5))
        shares = (1 + near / 3 - before)[overshot] / (ratios - before)[overshot]
        return max(float(shares.min(initial=1)), 0.02)

    def _to_next_event(self, here: _Foothold, rates: Floats) -> float:
        ratios = self.path.stations[-1].reading.ratios
        coming = (ratios < 1 - _NEAR_EVENT / 4 * ~self.watch.is_final) & (rates > 0)
        aims = np.where(self.watch.is_final, 1 + ACCURACY, 1 + _NEAR_EVENT / 3)
        return min(float(((aims - ratios)[coming] / rates[coming]).min(initial=np.inf)), self._longest(here))

    def _longest(self, here: _Foothold) -> float:
        if here.heading[-1] < 0:
            return float(self._largest_drop * self.path.stations[self.path.peak].load / -here.heading[-1])
        return float(_LONGEST * max(self._scale, here.state.load) / self._fineness / here.heading[-1])

    def _foothold(self, state: Configuration, last: _Foothold | None) -> _Foothold:
        heading = np.append(self.equilibrium.tangent.solve(state.loads[1][:, None])[:, 0], 1.0)
        heading /= np.linalg.norm(heading[:-1])
        if last is None:
            return self._agreed(state, heading, 0 * heading)
        back = last.point - np.append(state.unknowns, state.load)
        behind = float(back[:-1] @ heading[:-1])
        heading *= -np.sign(behind)
        bend = (back + abs(behind) * heading) / behind**2
        # After a kink, the last increment says nothing of the next one's curvature.
        is_smooth = np.linalg.norm(bend[:-1]) * abs(behind) < 2 * _TURN
        return self._agreed(state, heading, bend * is_smooth)

    def _agreed(self, state: Configuration, heading: Floats, bend: Floats) -> _Foothold:
        return _Foothold(state, *self._agree((heading, bend)))

    def _unstable(self, state: Configuration) -> Tangent | None:
        if self._agree(self.equilibrium.tangent.negatives):
            return self.equilibrium.tangent
        others = (self.equilibrium.factorise(state, each) for each in self._watched)
        return next((each for each in others if self._agree(each.negatives)), None)

    def _lowest_mode(self, tangent: Tangent, state: Configuration) -> Floats:
        """By inverse iteration in a small subspace: the negative eigenvalue that is nearest to zero."""
        count = len(tangent.family.places) + tangent.family.rigid.shape[1]
        space = np.random.default_rng(0).standard_normal((count, 6))
        for _ in range(8):
            space = np.linalg.qr(tangent.solve(space))[0]
        vectors = np.linalg.eigh(space.T @ (moved := tangent.solve(space)))[1]
        return self._agree(tangent.displacements(moved @ vectors[:, 0], state.motion))

    def _record(self, state: Configuration, reading: Reading) -> None:
        path = self.path
        path.stations.append(Station(state.load, state.displacements, state.rigid, reading))
        if state.load >= path.stations[path.peak].load:
            path.peak, path.has_fallen = len(path.stations) - 1, False
            path.top = [*(each for each in path.top if each.load >= (1 - 3 * ACCURACY) * state.load), state]
        if self._progress:
            log.info(self._progress(path.stations[-1]))

    def _under_constant_loads(self) -> Configuration | None:
        """Under load control. None if they break or buckle the model by themselves."""
        equilibrium, model = self.equilibrium, self.equilibrium.model
        history: Sequence[History] = [History()] * len(equilibrium.batches)
        state = equilibrium.at(np.zeros(equilibrium.size), 0.0, 0.0, history)
        equilibrium.factorise(state)
        if not (model.loads[0].any() or model.model.eigenstrains):
            self.path.share = 1.0
            return state
        step = 1 / self._fineness
        while state.share < 1:
            share, guess = min(state.share + step, 1.0), np.append(state.unknowns, 0.0)
            found = converge(equilibrium, guess, share, state.history, None)
            if found and not found.has_factors:
                equilibrium.factorise(found.state)
            is_sound = found is not None and not (
                self._unstable(found.state)
                or self.watch.is_out_of_range(found.state)
                or self._agree((self.watch.read(found.state).ratios >= 1)[self.watch.is_final].any())
            )
            if found and is_sound:
                state, self.path.share = found.state, share
            elif (step := step / 2) < 5 * ACCURACY:
                return None
            else:
                equilibrium.factorise(state)
        return state
