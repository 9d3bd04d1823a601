"""Tracing a column with each of its imperfections, to find the one that carries least."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

from columnfe.analysis.collapse.bows import Bows, Crookedness
from columnfe.analysis.collapse.criteria import Criteria
from columnfe.analysis.collapse.imperfections import DEFAULT_SLOPE, SECTION_MODES, AddedMode, steepest_slope
from columnfe.analysis.collapse.loading import Loading
from columnfe.analysis.collapse.materials import PartMaterial
from columnfe.analysis.columns.modes import shape_kinds
from columnfe.arrays import Floats
from columnfe.capacity.section.transformed import TransformedSection
from columnfe.fem.finite_model import FiniteModel
from columnfe.fem.mirrors import Mirror, symmetrised
from columnfe.solvers.communicator import Communicator
from columnfe.solvers.nonlinear.arc_length import ArcLength
from columnfe.solvers.nonlinear.equilibrium import Equilibrium
from columnfe.solvers.nonlinear.traced_path import BIFURCATION, LIMIT, Station, TracedPath

_NUDGE = 0.05  # of the default imperfection: enough to lead the path onto a branch
_MOST_BRANCHES = 2


@dataclass
class Attempt:
    """One imperfect column and its path."""

    bow: Crookedness
    modes: Sequence[AddedMode]
    tracer: ArcLength
    criteria: Criteria
    is_across: bool = False  # whether its bow is not the first mode
    branches: list[tuple[float, str, Floats]] = field(
        default_factory=list
    )  # load, kind and mode of each taken

    @property
    def path(self) -> TracedPath:
        return self.tracer.path

    @property
    def load(self) -> float:
        return self.path.stations[self.path.peak].load

    @property
    def has_peak(self) -> bool:
        return self.path.has_fallen or self.path.ending in (LIMIT, BIFURCATION)


@dataclass
class Attempts:
    loading: Loading
    materials: Mapping[str, PartMaterial]
    section: TransformedSection
    mirrors: Sequence[Mirror]
    solver: str
    communicator: Communicator
    scale: float  # a rough guess at the peak
    until: float
    fineness: float
    latest: Attempt | None = None
    count: int = 0

    def governing(self, bows: Bows, modes: Sequence[AddedMode]) -> tuple[Attempt, Attempt | None]:
        """With the one bowed in the other plane, if that was tried. One without a peak ends the search."""
        first = self._worst(bows.first, modes)
        leaves_plane = first.path.ending == BIFURCATION
        if not (first.has_peak and bows.across and (leaves_plane or bows.is_across_near)):
            return first, None
        if not leaves_plane:
            self.until = 1.0  # only its peak is wanted
        other = self._worst(bows.across, modes)
        governs = leaves_plane and (not other.has_peak or other.load < first.load)
        other.is_across = True
        return (other, first) if governs else (first, other)

    def kind_of(self, mode: Floats) -> str:
        return shape_kinds(self.loading.constant.body, self.section, mode[None])[0]

    def _worst(self, bows: Sequence[Crookedness], modes: Sequence[AddedMode]) -> Attempt:
        worst = None
        for bow in bows:
            for chosen in product(*(self._senses(each, bow) for each in modes)):
                found = self._followed(bow, chosen)
                if not found.has_peak:
                    return found
                if worst is None or found.load < worst.load:
                    worst = found
        assert worst is not None
        return worst

    def _senses(self, mode: AddedMode, bow: Crookedness) -> list[AddedMode]:
        kept = symmetrised(bow.offsets, self.mirrors)[1]
        is_odd = any(
            abs(each.of(mode.offsets) + mode.offsets).max() < 0.01 * mode.record.size for each in kept
        )
        if not mode.has_two_senses or (is_odd and not self.loading.constant.forces().any()):
            return [mode]
        return [mode, mode.reversed()]

    def _followed(self, bow: Crookedness, modes: Sequence[AddedMode]) -> Attempt:
        """Walls and flanges can carry more after they buckle, so such a branch is followed."""
        offsets = sum((each.offsets for each in modes), bow.offsets)
        attempt = self._traced(bow, modes, offsets)
        for _ in range(_MOST_BRANCHES):
            mode = attempt.path.mode
            if (
                attempt.path.ending != BIFURCATION
                or mode is None
                or (kind := self.kind_of(mode)) not in SECTION_MODES
            ):
                break
            mode = mode * _NUDGE * DEFAULT_SLOPE / steepest_slope(self.loading.constant.body, mode)
            offsets = offsets + mode
            branch = self._traced(bow, modes, offsets)
            if not branch.has_peak:
                break
            branch.branches, attempt = [*attempt.branches, (attempt.load, kind, mode)], branch
        return attempt

    def _traced(self, bow: Crookedness, modes: Sequence[AddedMode], offsets: Floats) -> Attempt:
        offsets, mirrors = symmetrised(self.communicator.agree(offsets), self.mirrors)
        model = FiniteModel(self.loading.constant, self.loading.growing, offsets)
        equilibrium = Equilibrium(model, mirrors, self.solver, self.communicator)
        criteria, self.count = Criteria(equilibrium, self.materials), self.count + 1
        tracer = ArcLength(equilibrium, criteria, self.scale, self.until, self.fineness)
        self.latest = Attempt(bow, modes, tracer, criteria)

        def progress(station: Station) -> str:
            stage = "rising" if tracer.path.stations[tracer.path.peak] is station else "past the peak"
            increment = len(tracer.path.stations) - 1
            return f"path {self.count}, increment {increment}: {station.load / 1e3:.4g} kN, {stage}"

        tracer.trace(progress)
        return self.latest
