"""Reading tables from CSV and xlsx files, as people save them."""

import csv
from collections.abc import Callable, Iterator, Sequence
from io import StringIO
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import ZipFile

from columnfe.errors import InputError, nearest
from columnfe.models.table_cells import (
    cell_value,
    has_decimal_comma,
    has_decimal_point,
    is_empty,
    lone_unit,
    split_unit,
)
from columnfe.models.text import read_partly, refuse_undecoded

_SUMMARIES = ("total", "totals", "sum", "average")
_REMARKS = ("# ", "```")
_LAST_HEADER_ROW = 200  # a testing machine lists its settings first
MAX_BYTES = 50_000_000  # of a table's file, and of a workbook's sheets once unpacked
MAX_CELLS = 5_000_000  # of a sheet, from A1 to the last one used
Rows = list[list[Any]]


class Table(NamedTuple):
    columns: list[str]
    rows: list[dict[str, Any]]  # without the empty cells. A unit in the header is joined to each number


def read_table(
    path: Path,
    is_heading: Callable[[str], bool],
    example: str,
    *,
    least_headings: int = 1,
    usual_headings: Sequence[str] = (),
    keeps_others: bool = True,
) -> Table:
    """The table below the first row that has a heading. Titles above it and empty rows are passed over.

    A row with `least_headings` comes before any with fewer. `usual_headings` are offered for unknown ones.
    Without `keeps_others`, the cells under other names are not read.
    """
    if path.suffix.lower() in (".xls", ".ods"):
        raise InputError(f"{path} cannot be read. Save it as .xlsx or .csv.")
    if path.is_file() and (size := path.stat().st_size) > MAX_BYTES:
        raise _too_large(path, size)
    is_workbook = path.suffix.lower() in (".xlsx", ".xlsm")
    text = "" if is_workbook else read_partly(path, MAX_BYTES)
    unknown: list[str] = []
    for readings in ({"": sheet} for sheet in _sheets(path)) if is_workbook else [_text_rows(path, text)]:
        candidates = [
            (len(headings) >= least_headings, -number, len(headings), separator)
            for separator, rows in readings.items()
            for number, row in enumerate(rows[:_LAST_HEADER_ROW])
            if (headings := [cell for cell in row if is_heading(split_unit(cell)[0])])
        ]
        if candidates:
            # Of the separators that find the header, the right one splits it into the most headings.
            _, start, _, separator = max(candidates, key=lambda candidate: candidate[:3])
            lines = list(enumerate(readings[separator], start=1))[-start:]
            if not text.isascii():  # a title or a remark may be in any code page
                used = (cell for _, row in lines if not _is_remark(row) for cell in row)
                refuse_undecoded(path, text, " ".join(used))
            return _table(path, lines, separator, lambda name: keeps_others or is_heading(name))
        unknown = max([unknown, *map(_likely_header, readings.values())], key=len)
    refuse_undecoded(path, text, text)
    if not unknown:
        raise InputError(f"{path} has no header row. Name its columns, as in {example}.")
    meant = [repr(match) for each in unknown if (match := _meant(each, usual_headings))]
    advice = f"Did you mean {' and '.join(meant)}?" if meant else f"Name its columns as in {example}."
    raise InputError(f"{path} has no known heading among {', '.join(map(repr, unknown[:12]))}. {advice}")


def _likely_header(rows: Rows) -> list[str]:
    """The names in the widest row of words above the numbers. A title has fewer."""
    widest: list[str] = []
    for row in rows[:_LAST_HEADER_ROW]:
        names = [split_unit(cell)[0] for cell in row if not is_empty(cell)]
        if any(name.lstrip("+-.")[:1].isdecimal() for name in names):
            break
        widest = names if len(names) >= len(widest) and not _is_remark(row) else widest
    return widest


def _meant(heading: str, usual: Sequence[str]) -> str | None:
    """The dotted path that a heading misspells, or whose last key it is."""
    by_key = {path.rpartition(".")[2]: path for path in reversed(usual)}
    key = nearest(heading.rpartition(".")[2], by_key, cutoff=0.8)
    return nearest(heading, usual, cutoff=0.8) or (by_key[key] if key else None)


def _too_large(path: Path, size: int) -> InputError:
    return InputError(
        f"{path} holds {size / 1e6:,.0f} MB, and the limit for a table is {MAX_BYTES / 1e6:g} MB"
    )


def _table(
    path: Path, lines: list[tuple[int, list[Any]]], separator: str, is_read: Callable[[str], bool]
) -> Table:
    names, units = zip(*map(split_unit, lines[0][1]), strict=True)
    unread = {index for index, name in enumerate(names) if name and not is_read(name)}
    if repeated := [name for name in names if name and is_read(name) and names.count(name) > 1]:
        raise InputError(f"{path} has two columns named {repeated[0]}")
    body = [(number, row) for number, row in lines[1:] if not _is_remark(row)]
    below = [
        "" if index in unread else lone_unit(cell) for index, cell in enumerate(body[0][1] if body else ())
    ]
    if None not in below:
        units, body = _joined_units(path, names, units, below), body[1:]
    if not body:
        raise InputError(f"{path} has no rows below its header")
    if str(body[-1][1][0]).strip(" :").casefold() in _SUMMARIES:
        raise InputError(f"{path}, row {body[-1][0]}: this row sums up the others. Remove it.")

    mark = _decimal_mark([cell for _, row in body for cell in row], separator)
    advice = " If numbers have decimal commas, separate the columns by semicolons." * (separator == ",")
    rows = []
    for number, row in body:
        cells = {}
        for index, cell in enumerate(row):
            if is_empty(cell) or index in unread:
                continue
            if index >= len(names) or not names[index]:
                raise InputError(f"{path}, row {number}: {cell!r} stands under no heading.{advice}")
            try:
                cells[names[index]] = cell_value(cell, units[index], mark)
            except InputError as error:
                raise InputError(f"{path}, row {number}, {names[index]}: {error}") from None
        rows.append(cells)
    return Table([name for name in names if name], rows)


def _decimal_mark(cells: list[Any], separator: str) -> str:
    if separator != "," and any(map(has_decimal_comma, cells)):
        return ","
    # Semicolons suggest a locale in which a point groups thousands.
    return "." if separator != ";" or any(map(has_decimal_point, cells)) else ""


def _is_remark(row: list[Any]) -> bool:
    return all(map(is_empty, row[1:])) and (not row or is_empty(row[0]) or str(row[0]).startswith(_REMARKS))


def _joined_units(
    path: Path, names: Sequence[str], beside: Sequence[str], below: Sequence[str | None]
) -> tuple[str, ...]:
    """Units stand beside the headings, or in a row below them."""
    units = list(beside)
    for index, unit in enumerate(below[: len(units)]):
        is_remark = units[index].isalpha() and len(units[index]) > 6  # as in "Strain (Extension)"
        if unit and units[index] not in ("", unit) and not is_remark:
            raise InputError(f"{path}: {names[index]} has two units, {units[index]} and {unit}")
        units[index] = unit or units[index]
    return tuple(units)


def _text_rows(path: Path, text: str) -> dict[str, Rows]:
    try:
        return {
            each: list(csv.reader(StringIO(text), delimiter=each, skipinitialspace=True)) for each in ";,\t|"
        }
    except csv.Error as error:
        raise InputError(f"{path} is not a readable table: {error}") from None


def _sheets(path: Path) -> Iterator[Rows]:
    """Each visible sheet, with each formula's last value and each merged cell's value repeated."""
    from openpyxl import load_workbook

    try:
        with ZipFile(path) as archive:
            size = sum(each.file_size for each in archive.infolist() if each.filename.endswith(".xml"))
        books = [
            load_workbook(path, data_only=only).worksheets for only in (True, False) if size <= MAX_BYTES
        ]
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    except Exception as error:  # a damaged workbook fails in the zip, the XML or openpyxl itself
        raise InputError(f"{path} is not a readable xlsx workbook: {error}") from None
    if size > MAX_BYTES:
        raise _too_large(path, size)
    for sheet, written in zip(*books, strict=True):
        if sheet.sheet_state != "visible":
            continue
        if sheet.max_row * sheet.max_column > MAX_CELLS:
            raise InputError(
                f"{path}: the sheet {sheet.title!r} spans {sheet.dimensions}, and the limit "
                f"is {MAX_CELLS:,} cells. Delete its unused rows and columns, or save it as .csv."
            )
        rows = [list(row) for row in sheet.iter_rows(min_row=1, min_col=1, values_only=True)]
        for cell in (cell for row in written.iter_rows() for cell in row if cell.data_type == "f"):
            # A formula that gives empty text is saved as text without a value.
            if sheet[cell.coordinate].value is None and sheet[cell.coordinate].data_type == "n":
                raise InputError(
                    f"{path}: the formula in {cell.coordinate} has no value. Open and save the workbook."
                )
        for merged in sheet.merged_cells.ranges:
            for row, column in merged.cells:
                rows[row - 1][column - 1] = rows[merged.min_row - 1][merged.min_col - 1]
        yield rows
