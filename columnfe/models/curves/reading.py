"""The strains and stresses in a CSV or xlsx file."""

import re
from contextlib import suppress
from functools import lru_cache
from hashlib import file_digest
from pathlib import Path
from typing import Any

from columnfe.errors import InputError
from columnfe.models.table_file import read_table
from columnfe.models.units import COMMON_UNITS, STRAIN_UNITS, to_number, to_strain

_QUALIFIERS = r"axial|compressive|compression|comp|engineering|eng|nominal|longitudinal|mean|average|avg"
_NAMES = {"strain": "strain|epsilon|eps|\u03b5", "stress": "stress|sigma|\u03c3"}
# Qualifiers, the name, perhaps its symbol, a channel's number and a remark in brackets, and then any unit.
_HEADINGS = {
    key: re.compile(
        rf"(?:(?:{_QUALIFIERS})[ _.-]*)*(?:{names})(?:[ ,_]+(?:{names}))?(?:[ _]?\d)?(?: ?\([\w ]*\))?"
        r"(?: in |[ ,_/]*)(.*)"
    )
    for key, names in _NAMES.items()
}
_UNITS = {
    "strain": {unit: unit for unit in STRAIN_UNITS} | dict.fromkeys(("pct", "percent"), "%"),
    "stress": {unit: unit for unit in COMMON_UNITS["stress"]},
}


def read_curve(path: Path) -> dict[str, tuple[float, ...]]:
    """`strain` and `stress`, row by row."""
    digest = None
    with suppress(OSError, ValueError), path.open("rb") as stream:  # `read_table` says what is wrong
        digest = file_digest(stream, "sha256").digest() if path.is_file() else None
    return dict(_read(path, digest))


@lru_cache(maxsize=8)
def _read(path: Path, _digest: bytes | None) -> dict[str, tuple[float, ...]]:
    """Every run of a sweep names the file again, and it is parsed once for each content."""
    table = read_table(
        path, lambda name: bool(_column(name)), "strain,stress [MPa]", least_headings=2, keeps_others=False
    )
    known = {heading: column for heading in table.columns if (column := _column(heading))}
    curve = {}
    for key in _NAMES:
        headings = [heading for heading, column in known.items() if column[0] == key]
        if len(headings) != 1:
            raise InputError(f"{path} needs one column named {key}. It has: {', '.join(table.columns)}")
        values = []
        for number, row in enumerate(table.rows, start=1):
            try:
                values.append(_value(row.get(headings[0]), *known[headings[0]]))
            except InputError as error:
                raise InputError(f"{path}, {key} of point {number}: {error}") from None
        curve[key] = tuple(values)
    return curve


def _column(heading: str) -> tuple[str, str] | None:
    """The quantity under a heading, and the unit that follows its name, as in Stress_MPa."""
    for key, pattern in _HEADINGS.items():
        if match := pattern.fullmatch(heading.casefold()):
            units = {"": ""} | {_bare(spelling): unit for spelling, unit in _UNITS[key].items()}
            unit = units.get(_bare(match[1]))
            return None if unit is None else (key, unit)
    return None


def _bare(unit: str) -> str:
    """A program that allows only plain names writes N/mm^2 as N_mm2 or N_per_mm2."""
    return re.sub(r"[ _]per[ _]|[ _/^-]", "", unit.casefold())


def _value(cell: Any, key: str, unit: str) -> float:
    if cell is None:
        raise InputError("the cell is empty. Fill it in, or remove the row")
    if unit and type(cell) in (int, float):
        cell = f"{cell!r} {unit}"
    return to_strain(cell) if key == "strain" else to_number(cell, "stress")
