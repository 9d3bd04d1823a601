"""What a reliability index rests on, and what could make it mislead."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from columnfe.models import library
from columnfe.models.reliability import FORMULAS
from columnfe.models.reliability_presets import NOTES
from columnfe.results.reliability import VariableResult
from columnfe.studies.reliability.form import DesignPoint
from columnfe.studies.reliability.space import ASIDE, Evaluations
from columnfe.studies.reliability.study import Study

_USED_BY = {
    **dict.fromkeys(("imposed_load", "dead_to_live", "gamma_G", "gamma_Q", "gamma_M"), FORMULAS),
    "k_mod": (*FORMULAS, "fe-stress", "ultimate", "collapse"),
    "parts": (*FORMULAS, "fe-stress"),
    **dict.fromkeys(("deflection_limit", "deflection_along"), ("fe-deflection",)),
}
_ROUNDING = 1e-6
_NOTABLE_SHARE = 0.01  # of the failure probability
_NOTABLE_GAP = 0.2  # between FORM's beta and a better one


def idle_variables(study: Study, models: Sequence[Evaluations], points: Sequence[DesignPoint]) -> list[str]:
    """Those that move no margin: neither a little at the medians, nor far at any design point."""

    size = len(study.names)
    origin, axes = np.zeros(size), np.eye(size)
    centres = [(each.mode.evaluations, study.factor @ each.place) for each in points]
    moved = np.zeros(size, dtype=bool)
    for model in models:
        changes = abs(np.array([model(model.state.step * axis) - model(origin) for axis in axes]))
        moved |= ~(changes <= _ROUNDING * changes.max()).all(axis=1)
    for model, normals in centres or [(model, origin) for model in models]:
        noise = _ROUNDING * (abs(model(origin)) + abs(model(normals))).max()
        for index in np.flatnonzero(~moved):
            ends = [model(normals + sign * ASIDE * axes[index]) for sign in (1, -1)]
            moved[index] = not np.allclose(ends, model(normals), rtol=0, atol=noise)
    return [name for name, moves in zip(study.names, moved, strict=True) if not moves]


def input_warnings(study: Study, idle: Sequence[str], shown: Mapping[str, VariableResult]) -> Iterator[str]:
    settings = study.settings
    for name in idle:
        if name in shown:
            yield f"{name} is random, but changes nothing in the limit state."
    for name in study.without_scale:
        yield f"{name} is 0, so its cov gives it no scatter."
    named = [each for each in settings.limit_state if not callable(each)]
    for key, users in _USED_BY.items():
        others = [each for each in named if each not in users]
        is_shared = users == FORMULAS or (len(others) == len(named) and not settings.has_function)
        if key in study.given_keys and others and is_shared:
            yield f"reliability.{key} has no effect on {' or '.join(others)}."
    loads = ("load.", "reliability.imposed_load")
    if named and not any(name.startswith(loads) and name not in idle for name in study.names):
        yield "No load is random, so beta holds for exactly the load given."


def result_warnings(
    study: Study, beta: float, form_beta: float | None, probability: float, mean_fails: bool
) -> Iterator[str]:
    if beta < 0:
        yield "Beta is negative: failure is more likely than not."
    elif mean_fails:
        yield "The limit state fails at the means, though not at the medians, which set the sign of beta."
    for name, weight in study.impossible_weights.items():
        if weight > _NOTABLE_SHARE * probability:
            yield (
                f"The distribution of {name} gives a probability of {weight:.2g} to impossible values, "
                "which is not small beside the failure probability. Truncate it, or choose another."
            )
    if form_beta is not None and abs(beta - form_beta) > _NOTABLE_GAP:
        yield f"FORM alone gives a beta of {form_beta:.2f}, so its design point tells only part of the story."


def search_warnings(study: Study, points: Sequence[DesignPoint]) -> Iterator[str]:
    counts = Counter(each.mode.name for each in points)
    for name, count in counts.items() if study.settings.method != "monte-carlo" else ():
        if count > 1:
            yield f"{name} has {count} design points, which are all counted. Monte Carlo would show any more."


def notes(study: Study, shown: Mapping[str, VariableResult]) -> Iterator[str]:
    settings = study.settings
    if settings.preset:
        yield NOTES[settings.preset]
    if settings.k_mod is not None and any(each in _USED_BY["k_mod"] for each in settings.limit_state):
        yield f"The timber's strengths are multiplied by k_mod = {settings.k_mod:g}."
    elif {"fe-stress", "ultimate", "collapse"} & set(settings.limit_state):
        yield "The strengths are short-term ones, since reliability.k_mod is not given."
    for name, variable in shown.items():
        own = name.rpartition(".")[0] + "."
        if variable.also_changes:
            others = ", ".join(each.removeprefix(own) for each in variable.also_changes)
            yield f"These follow {name}: {others}."
        elif name.endswith(".E_L") and f"{own}G_LR" not in shown:
            yield f"{name} varies alone: the other moduli keep their values."
    if listed := [name for name in shown if _is_library_strength(study, name)]:
        yield f"The library's characteristic values are the means of {', '.join(listed)}, which lowers beta."


def _is_library_strength(study: Study, name: str) -> bool:
    material, _, key = name.rpartition(".")
    if study.numbers is None or not key.startswith("f_"):
        return False
    source, value = (study.numbers.values.get(path, "") for path in (f"{material}.source", name))
    return any(
        source.startswith(each["source"]) and each.get(key) == value for each in library.entries().values()
    )
