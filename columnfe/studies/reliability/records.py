"""The pieces of a result that record a study and its design points."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import ndtr

from columnfe.results.common import Named
from columnfe.results.reliability import SEARCHED, FailureMode, Reliability, VariableResult
from columnfe.studies.reliability.form import DesignPoint
from columnfe.studies.reliability.study import Study


def shown_variables(study: Study, idle: Sequence[str]) -> Named[VariableResult]:
    """All but those that a preset brought, and that the limit states do not use."""
    return Named(
        (
            each.name,
            VariableResult(
                each.marginal.kind,
                *each.marginal.moments,
                each.marginal.lower,
                each.marginal.upper,
                study.followers(each),
            ),
        )
        for each in study.variables
        if not (each.is_from_preset and each.name in idle)
    )


def values_at(study: Study, point: DesignPoint) -> np.ndarray:
    return study.point(study.factor @ point.place)


def failure_modes(
    study: Study, points: Sequence[DesignPoint], others: Mapping[str, str], shown: Mapping[str, Any]
) -> tuple[FailureMode, ...]:
    def named(values: np.ndarray) -> Named[float]:
        return Named(
            (name, value) for name, value in zip(study.names, values.tolist(), strict=True) if name in shown
        )

    seen: Counter[str] = Counter()
    modes = []
    for point in points:
        seen[point.mode.name] += 1
        name = point.mode.name + f", design point {seen[point.mode.name]}" * (seen[point.mode.name] > 1)
        probability = float(ndtr(-point.beta))
        modes.append(
            FailureMode(
                name,
                SEARCHED,
                point.beta,
                probability,
                named(values_at(study, point)),
                named(point.importance),
            )
        )
    return (
        *modes,
        *(FailureMode(name, status, None, None, Named(), Named()) for name, status in others.items()),
    )


def stored_inputs(study: Study, found: Reliability) -> dict[str, Any]:
    """Tables that give this result again, but for a Python function, of which only the name is kept."""
    keys = study.given_keys | {"method", "seed", "k_mod"}
    table = study.settings.model_dump(mode="json", include=keys - {"limit_state"}, exclude_none=True)
    table["random"] = {path: entry or False for path, entry in table.get("random", {}).items()}
    tables = study.numbers.stored_tables() if study.numbers else {}
    return tables | {"reliability": {"limit_state": list(found.limit_state), **table}}
