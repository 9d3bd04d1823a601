"""Numbers in N, mm, MPa and degrees, read from bare numbers or from strings with a unit."""

import math
import re
from functools import cache, partial
from numbers import Real
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from columnfe.errors import InputError, suggest

_LONGEST, _LARGEST = 1e12, 1e40  # far past any real value, and far short of overflow in their products
_SAME_LENGTH = 1e-6  # as a share: a length that is converted by hand to seven digits is the same
_LBF = 4.4482216152605
# Starting pint takes longer than a typical analysis, so it is asked only for units that are not here.
# The first unit of each kind is the package's own.
COMMON_UNITS: dict[str, dict[str, float]] = {
    "length": {"mm": 1, "cm": 10, "m": 1e3, "in": 25.4, "ft": 304.8},
    "force": {"N": 1, "kN": 1e3, "MN": 1e6, "lbf": _LBF, "lb": _LBF, "kip": 1e3 * _LBF},
    "stress": {"MPa": 1, "N/mm^2": 1, "GPa": 1e3, "kN/mm^2": 1e3, "kPa": 1e-3, "Pa": 1e-6}
    | {"psi": _LBF / 25.4**2, "ksi": 1e3 * _LBF / 25.4**2, "psf": _LBF / 304.8**2},
    "angle": {"deg": 1, "°": 1, "degree": 1, "degrees": 1, "rad": 180 / math.pi},
    "area": {"mm^2": 1, "cm^2": 100, "m^2": 1e6, "in^2": 25.4**2},
    "force per length": {"N/mm": 1, "kN/m": 1, "kN/mm": 1e3, "N/m": 1e-3, "lb/ft": _LBF / 304.8},
    "stress per length": {"N/mm^3": 1, "MPa/mm": 1},
    "moment": {"N mm": 1, "Nmm": 1, "N m": 1e3, "Nm": 1e3, "kN m": 1e6, "kNm": 1e6},
    "rotational stiffness": {"N mm/rad": 1, "Nmm/rad": 1, "N m/rad": 1e3, "kN m/rad": 1e6, "kNm/rad": 1e6},
    "density": {"kg/m^3": 1, "g/cm^3": 1e3, "pcf": 0.45359237 / 0.3048**3},
    "temperature change": {"K": 1, "degC": 1, "°C": 1, "degF": 5 / 9, "°F": 5 / 9},
    "thermal expansion": {"/K": 1, "/degC": 1, "/°C": 1, "/degF": 1.8, "/°F": 1.8},
    "moisture change": {"%": 1},
    "pure number": {"": 1},
}
_LARGEST_STRAIN = 0.5
STRAIN_UNITS = {"%": 1e-2, "‰": 1e-3, "mm/m": 1e-3, "mm/mm": 1, "m/m": 1, "in/in": 1}
STRAIN_UNITS |= dict.fromkeys(("microstrain", "με", "μm/m", "um/m"), 1e-6)
_STRAIN_WITH_UNIT = re.compile(rf"(.*?[\d.])\s*({'|'.join(STRAIN_UNITS)})")
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d.,\s].*)?", re.DOTALL)
_PLAIN_SIGNS = str.maketrans("²³\N{MIDDLE DOT}", "23 ")
# pint takes any pure ratio for an angle or a percentage, and a change of temperature for a temperature.
_NOT_FOR_PINT = ("angle", "temperature change", "thermal expansion", "moisture change")
_FACTOR = r"[^\W\d]+(?:\^-?\d)?"
_UNIT = re.compile(rf"{_FACTOR}(?:\s*[*/ ]\s*{_FACTOR}){{0,4}}")


def to_number(value: Any, kind: str) -> float:
    """The value in the package's unit for this kind of quantity."""
    if isinstance(value, str):
        number = _parse(value, kind)
    elif isinstance(value, (float, Real)) and not isinstance(value, bool):
        try:
            number = float(value)
        except OverflowError:
            number = math.inf
    else:
        raise InputError(f"must be a number, not {value!r}")
    if not math.isfinite(number):
        raise InputError(f"must be a finite number, not {number}")
    if abs(number) > (largest := _LONGEST if kind == "length" else _LARGEST):
        raise InputError(f"is too large: {number:g} is past the limit of {largest:g}")
    return number if abs(number) >= 1 / _LARGEST else 0.0  # the square of anything less could underflow


def to_strain(value: Any) -> float:
    match = _STRAIN_WITH_UNIT.fullmatch(value.strip().casefold()) if isinstance(value, str) else None
    number, factor = (match[1], STRAIN_UNITS[match[2]]) if match else (value, 1)
    strain = to_number(number, "pure number") * factor
    if abs(strain) > _LARGEST_STRAIN:
        raise InputError(f'a strain of {strain:g} is too large. Give a fraction, or a unit as in "2 %"')
    return strain


def exceeds(length: float, limit: float) -> bool:
    """Whether a length is above a limit by more than rounding."""
    return length > limit + _SAME_LENGTH * abs(limit)


def _parse(text: str, kind: str) -> float:
    match = _QUANTITY.fullmatch(text.strip().replace("\N{MINUS SIGN}", "-"))
    if match is None:
        advice = " Write decimals with a point, and no thousands separator." if "," in text else ""
        raise InputError(f"cannot read {text!r} as a number with an optional unit.{advice}")
    number, unit = float(match[1]), match[2]
    if not unit:
        return number
    if kind == "pure number":
        raise InputError(f"takes no unit, but {text!r} has one")
    unit = re.sub(r"(?<=[a-z])(?:\*\*)?([23])", r"^\1", unit.translate(_PLAIN_SIGNS))
    factor = COMMON_UNITS[kind].get(unit) or _factor_from_pint(unit, kind)
    if factor is None:
        raise InputError(f"{match[2]!r} is not a unit of {kind}. {suggest(unit, COMMON_UNITS[kind])}")
    # Without the product's last digits, "4.03 m" is exactly 4030.
    return number if factor == 1 else float(f"{number * factor:.15g}")


def _factor_from_pint(unit: str, kind: str) -> float | None:
    if kind in _NOT_FOR_PINT or not _UNIT.fullmatch(unit):  # pint would evaluate arithmetic in a unit
        return None
    # These are valid, a billion times off, and always a slip for MPa, MN and mm.
    if unit in ("mPa", "mN", "Mm"):
        return None
    import pint

    try:
        return float(_registry().Quantity(1, unit).to(next(iter(COMMON_UNITS[kind]))).magnitude)
    except (pint.PintError, ValueError):
        return None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _to_count(value: Any) -> int:
    number = to_number(value, "pure number")
    if not number.is_integer():
        raise InputError(f"must be a whole number, not {value!r}")
    return int(number)


def _reads(kind: str) -> BeforeValidator:
    return BeforeValidator(partial(to_number, kind=kind))


Length = Annotated[float, _reads("length")]
Size = Annotated[float, Field(gt=0), _reads("length")]
Thickness = Annotated[float, Field(ge=0), _reads("length")]
Force = Annotated[float, _reads("force")]
PositiveStress = Annotated[float, Field(gt=0), _reads("stress")]
TensileStrength = Annotated[float, Field(ge=0), _reads("stress")]
Area = Annotated[float, Field(gt=0), _reads("area")]
ForcePerLength = Annotated[float, _reads("force per length")]
StressPerLength = Annotated[float, _reads("stress per length")]
Moment = Annotated[float, _reads("moment")]
RotationalStiffness = Annotated[float, Field(ge=0), _reads("rotational stiffness")]
Density = Annotated[float, Field(ge=0), _reads("density")]
Expansion = Annotated[float, _reads("thermal expansion")]
Angle = Annotated[float, _reads("angle")]
Ratio = Annotated[float, _reads("pure number")]
Count = Annotated[int, BeforeValidator(_to_count)]
