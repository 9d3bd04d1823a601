"""Stresses against a material's own strengths, each by itself (the maximum stress criterion)."""

import numpy as np

from columnfe.arrays import VOIGT_INDEX, Floats, von_mises
from columnfe.models.material import Material

# A stress without a strength goes unmentioned below this share of the part's largest stress. Timber is
# some fifty times weaker in tension across the grain than in compression along it.
_NOTABLE = {"f_t90": 0.01, "f_r": 0.02}
_NOTABLE_OTHERWISE = 0.05
STRESS_NAMES = {
    "f_c": "compression",
    "f_t": "tension",
    "f_v": "shear along the grain",
    "f_c90": "compression across the grain",
    "f_t90": "tension across the grain",
    "f_r": "rolling shear",
}


def demands(material: Material, stress: Floats) -> dict[str, float]:
    """The largest of (n, 6) stresses that each strength has to resist."""
    if material.f_y is not None:
        return {"f_y": float(von_mises(stress).max())}
    if material.E is not None:
        principal = np.linalg.eigvalsh(stress[:, VOIGT_INDEX])
        measures = {"f_c": -principal, "f_t": principal}
    else:
        along, radial, tangential, shear_lr, rolling, shear_lt = (stress @ material.grain_rotation().T).T
        mean, radius = (radial + tangential) / 2, np.hypot((radial - tangential) / 2, rolling)
        if material.grain_angle % 180:  # a cross ply's rolling shear is no tension, and has its own strength
            radius = abs(radial - tangential) / 2
        measures = {
            "f_c": -along,
            "f_t": along,
            "f_v": np.hypot(shear_lr, shear_lt),
            "f_c90": radius - mean,
            "f_t90": radius + mean,
            "f_r": abs(rolling),
        }
    return {key: max(float(values.max()), 0.0) for key, values in measures.items()}


def lacking_strengths(material: Material, largest: dict[str, float]) -> list[str]:
    """The missing or zero strengths that a notable demand calls for, the largest demand first."""
    peak = max(largest.values())
    return [
        key
        for key in sorted(largest, key=largest.__getitem__, reverse=True)
        if not material.strength(key) and largest[key] > _NOTABLE.get(key, _NOTABLE_OTHERWISE) * peak
    ]
