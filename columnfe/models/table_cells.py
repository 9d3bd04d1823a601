"""The cells of a table, as people type them."""

import re
import unicodedata
from typing import Any

from columnfe.errors import InputError
from columnfe.models.units import COMMON_UNITS, STRAIN_UNITS

_UNIT_IN_HEADER = re.compile(r"(.*?)\s*[\[(]([^\[\]()]*)[\])]")
_UNIT = r"(?:\s*[^\W\d].*)?"
_DECIMAL_COMMA = re.compile(rf"([-+]?\d*),(\d+(?:[eE][-+]?\d+)?{_UNIT})")
_GROUPED = re.compile(rf"[-+]?[1-9]\d{{0,2}}([.,])\d{{3}}{_UNIT}")  # or a number with three decimals
_SPACED = re.compile(rf"([-+]?[1-9]\d{{0,2}}(?:[ '\u2019]\d{{3}})+)((?:[.,]\d+)?{_UNIT})")
# With a decimal mark after the groups, or two of one separator, the meaning is plain.
_PLAINLY_GROUPED = re.compile(
    rf"([-+]?[1-9]\d{{0,2}}([.,])\d{{3}}(?=[.,]\d)(?:\2\d{{3}})*)((?:(?!\2)[.,]\d+)?{_UNIT})"
)
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_UNITS = {unit.casefold(): unit for units in COMMON_UNITS.values() for unit in units}
_NO_UNIT = ("", "-", "\N{EN DASH}", "\N{EM DASH}")


def is_empty(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def split_unit(cell: Any) -> tuple[str, str]:
    """A heading's name, and the unit in its brackets."""
    text = "" if cell is None else unicodedata.normalize("NFKC", str(cell)).strip()
    match = _UNIT_IN_HEADER.fullmatch(text)
    unit = match[2].strip() if match else ""
    if unit.isupper() or unit.islower():  # a header that is all in one letter case
        unit = _UNITS.get(unit.casefold(), unit)
    return match[1] if match else text, "" if unit in _NO_UNIT else unit


def lone_unit(cell: Any) -> str | None:
    """The unit in a cell of a row of units, or None if the cell holds something else."""
    name, bracketed = split_unit(cell)
    unit = bracketed or name
    if unit in _NO_UNIT:
        return ""
    is_known = any(re.sub(r"(?<=[a-z])2", "^2", unit) in units for units in COMMON_UNITS.values())
    is_known = is_known or unit.casefold() in STRAIN_UNITS
    return unit if is_known and not (name and bracketed) else None


def has_decimal_comma(cell: Any) -> bool:
    text = cell.strip() if isinstance(cell, str) else ""
    return bool(_DECIMAL_COMMA.fullmatch(text)) and not _GROUPED.fullmatch(text)


def has_decimal_point(cell: Any) -> bool:
    text = cell.strip() if isinstance(cell, str) else ""
    return "." in text and bool(_NUMBER.fullmatch(text)) and not _GROUPED.fullmatch(text)


def cell_value(cell: Any, unit: str, decimal_mark: str) -> Any:
    """`decimal_mark` is the table's, or empty if nothing shows which it is."""
    if isinstance(cell, bool):
        return cell
    if isinstance(cell, int | float):
        return f"{cell!r} {unit}" if unit else cell
    text = " ".join(str(cell).split()).replace("\N{MINUS SIGN}", "-")
    if _NUMBER.fullmatch(plain := unicodedata.normalize("NFKC", text)) and text[-1].isdecimal():
        text = plain  # full-width digits
    if plainly := _PLAINLY_GROUPED.fullmatch(text):
        text = plainly[1].replace(plainly[2], "") + plainly[3]
    elif spaced := _SPACED.fullmatch(text):
        text = re.sub(r"[^-+\d]", "", spaced[1]) + spaced[2]
    if (grouped := _GROUPED.fullmatch(text)) and grouped[1] != decimal_mark:
        raise InputError(
            f"{text!r} could have a decimal mark or a thousands separator. Leave out the separator, or "
            "give another number of decimals."
        )
    if match := _DECIMAL_COMMA.fullmatch(text):
        text = f"{match[1]}.{match[2]}"
    if not _NUMBER.fullmatch(text):
        return text
    if unit:
        return f"{text} {unit}"
    return int(text) if text.lstrip("+-").isdecimal() else float(text)
