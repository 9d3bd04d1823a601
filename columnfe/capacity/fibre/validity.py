"""Whether a rod can stand for a column: it has no local modes, no warping stiffness and no shear lag."""

import numpy as np

from columnfe.arrays import Floats
from columnfe.capacity.fibre.cells import cells_of
from columnfe.capacity.fibre.refusals import NotModelled, Overloaded
from columnfe.capacity.fibre.rod import Rod
from columnfe.capacity.fibre.trials import BowTrials, Trial
from columnfe.errors import AnalysisError
from columnfe.meshing.local_buckling.relevance import longest_half_wave
from columnfe.meshing.local_buckling.screening import least_local_strain, walls_of
from columnfe.models.case import Case
from columnfe.models.sections import Section

_NOTABLE = 0.05  # of the ultimate load
_SOFT = 200  # MPa. Timber's shear modulus is above this along the grain, and below it in rolling shear


def valid_trials(case: Case, refinement: int = 1) -> BowTrials:
    """The traced column, with shear strain if a soft layer needs it. `NotModelled` if it would mislead."""
    try:
        trials = BowTrials(case, refinement)
        trials.governing()
    except AnalysisError:
        _refuse_warping(case, refinement, None)
        raise
    is_layered = has_soft_layer(case.column.section)
    if is_layered and not case.capacity.shear:
        sheared = BowTrials(case.replace(capacity=case.capacity.replace(shear=True)), refinement)
        if sheared.governing().load < (1 - _NOTABLE) * trials.governing().load:
            trials = sheared
    trial = trials.governing()
    _refuse_warping(trials.case, refinement, trial)
    _refuse_local_modes(case, trial)
    if is_layered:
        _refuse_shear_lag(trials)
    return trials


def has_soft_layer(section: Section) -> bool:
    """Whether parts are joined through a cross ply, a foam or the like."""
    materials = set(section.materials().values())
    return len(materials) > 1 and any(
        _SOFT * each.compliance().diagonal()[4:].max() > 1 for each in materials
    )


def _refuse_warping(case: Case, refinement: int, trial: Trial | None) -> None:
    """`trial` is None if the rod has no peak. Free warping errs on the low side, and little in a block."""
    if walls_of(case.column.section) is None:
        return
    if (trial.rod if trial else Rod(case, refinement)).warping_share < _NOTABLE:
        return
    try:
        stiffened = BowTrials(case, refinement, stiffened=True).governing().load
    except Overloaded:
        return
    if trial is None or abs(stiffened - trial.load) > _NOTABLE * trial.load:
        raise NotModelled(
            "this column twists, and the rod has no warping stiffness, which would change its ultimate load "
            f"by more than {100 * _NOTABLE:g} %",
            "section",
        )


def _refuse_local_modes(case: Case, trial: Trial) -> None:
    """Each part's largest stress is taken to act all over it, which errs towards refusing."""
    section, longest = case.column.section, longest_half_wave(case.column)
    mean = trial.load / trial.rod.transformed.axial_stiffness
    strains = _elastic_strains(trial, (1 - _NOTABLE) * trial.load)
    limit = max(mean, *strains.values())
    if least_local_strain(section, longest) >= limit:
        return
    from columnfe.meshing.local_buckling.signature import lowest_modes

    for mode in lowest_modes(section, longest, limit):
        if mode.is_local and mode.strain < max(mean, strains[mode.part]):
            raise NotModelled(
                f"the {mode.part} buckles locally before the column reaches its peak, and the rod has no "
                "local modes",
                "section",
            )
        # Only braces could keep the whole section from such a mode.
        if not (mode.is_local or case.column.braces) and mode.strain < mean:
            raise NotModelled(
                "the column buckles before its peak with its section distorted, which the rod's cannot be",
                "section",
            )


def _elastic_strains(trial: Trial, load: float) -> dict[str, float]:
    """Each part's largest compressive stress over its modulus, as the path first reaches a load."""
    points = trial.path.points
    loads = np.maximum.accumulate([point.load * trial.rod.load_scale for point in points])
    stresses: Floats = np.array([[each.max() for each in point.response.stresses] for point in points])
    return {
        part: float(np.interp(load, loads, np.maximum.accumulate(own))) / fibres.law.modulus
        for (part, fibres), own in zip(trial.rod.fibres.parts.items(), stresses.T, strict=True)
    }


def _refuse_shear_lag(trials: BowTrials) -> None:
    """The rod's shear stiffness has a soft layer that the shear force crosses, but none parallel to it."""
    from columnfe.meshing.local_buckling.harmonic import HarmonicSection

    section, trial = trials.case.column.section, trials.governing()
    prism, transformed = HarmonicSection(cells_of(section, None), section.materials()), trial.rod.transformed
    shapes = [trials.first.shape, *trials.others]
    for direction in transformed.principal_directions():
        euler = shapes[int(np.argmax([abs(each.direction @ direction) for each in shapes]))].critical_load
        half_wave = float(np.pi * np.sqrt(direction @ transformed.bending_stiffness @ direction / euler))
        engesser = 1 / (1 / euler + 1 / transformed.shear_stiffness(direction))
        critical = prism.bending_load(half_wave, direction)
        # The loss of critical load, by how near the column comes to that load.
        loss = (engesser / critical - 1) * min(trial.load / engesser, 1) ** 2
        if max(loss, trial.load / critical - 1) > _NOTABLE:
            raise NotModelled(
                "shear between the plies lowers the critical load, and the rod's shear stiffness does not "
                "have it",
                "section",
            )
