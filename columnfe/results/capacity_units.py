"""The kind of quantity that each capacity result is, and how it is shown in SI or in US units."""

import re

from columnfe.formatting import number
from columnfe.models.units import COMMON_UNITS

_KINDS = {
    "pure number": r"formula_largest_slenderness|load_factor|thermal_connectors|stiffness_over_web_alone",
    "second moment": r".*second_moment",
    "area load": r"dead_load",
    "bending stiffness": r"bending_stiffness_.*",
    "force": r"(.*_)?(load|force)(_about_.|_with_own_strengths)?|axial_stiffness|shear_stiffness_.*",
    "moment": r"(.*_)?moment(_about_.)?|superposed|fibre",
    "stress": r".*_(stress|strength)|.*_at_(midspan|support)|horizontal_shear|formula_.*",
    "length": r".*_(length|width|spacing)(_about_.)?",
    "area": r"(.*_)?area",
    "force per length": r".*shear_flow",
}
_INCH, _POUND = COMMON_UNITS["length"]["in"], COMMON_UNITS["force"]["lbf"]
# A unit's name and its size in N and mm: in SI, and then in US units.
_SHOWN = {
    "pure number": (("", 1.0), ("", 1.0)),
    "second moment": (("mm^4", 1.0), ("in^4", _INCH**4)),
    "area load": (("kPa", 1e-3), ("psf", COMMON_UNITS["stress"]["psf"])),
    "bending stiffness": (("kN m^2", 1e9), ("kip in^2", 1e3 * _POUND * _INCH**2)),
    "force": (("kN", 1e3), ("lb", _POUND)),
    "moment": (("kN m", 1e6), ("lb in", _POUND * _INCH)),
    "stress": (("MPa", 1.0), ("psi", COMMON_UNITS["stress"]["psi"])),
    "length": (("mm", 1.0), ("in", _INCH)),
    "area": (("mm^2", 1.0), ("in^2", _INCH**2)),
    "force per length": (("N/mm", 1.0), ("lb/in", _POUND / _INCH)),
}


def _kind(key: str) -> str:
    return next((kind for kind, pattern in _KINDS.items() if re.fullmatch(pattern, key)), "pure number")


def capacity_kind(path: str) -> str:
    """The kind of the result at a dotted path below `capacity`, other than `capacity.nonlinear`."""
    kind = _kind(path.rpartition(".")[2])
    return "stress" if kind == "area load" else kind


def shown_unit(key: str, system: str = "SI") -> tuple[str, float]:
    return _SHOWN[_kind(key)][system == "US"]


def shown(key: str, value: float, system: str = "SI") -> str:
    unit, size = shown_unit(key, system)
    return f"{number(value / size)} {unit}".rstrip()
