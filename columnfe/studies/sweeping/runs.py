"""The runs of a sweep: each row of a table, with each combination of a grid."""

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, product
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from columnfe.errors import InputError
from columnfe.models.base import Frozen
from columnfe.models.case_file import case_tables, idle_change
from columnfe.models.units import COMMON_UNITS, to_number
from columnfe.results.quantities import NUMBER, kind_of
from columnfe.results.sweep import is_path
from columnfe.studies.job import Job
from columnfe.studies.source import Source
from columnfe.studies.sweeping.run_table import plain, refuse_bare_keys, run_table

MAX_RUNS = 100_000


@dataclass(frozen=True)
class Run:
    inputs: dict[str, Any]  # what sets it apart, in the package's units
    job: Job | InputError


class Plan(NamedTuple):
    inputs: list[str]  # the columns
    runs: list[Run]
    table_file: Path | None


def plan_runs(source: Source, grid: Mapping[str, Any] | None, table: Any) -> Plan:
    """Without a `grid` or a `table`, the case's own [sweep] gives it."""
    own = source.tables_with({}).get("sweep", {})
    if not isinstance(own, Mapping):
        raise InputError("must be a table of dotted paths and lists", "sweep")
    own_grid = dict(_axes({key: values for key, values in own.items() if key != "table"}))
    if grid is None and table is None:
        axes, table = own_grid, source.folder / str(own["table"]) if "table" in own else None
        pinned = [path for path in axes if path in source.changes]
        axes = {path: values for path, values in axes.items() if path not in pinned}
    elif isinstance(grid, Mapping | None):
        axes, pinned = dict(_axes(grid or {})), []
    else:
        raise InputError("must be a dictionary of dotted paths and lists", "grid")
    columns, rows = run_table(table, source.tables)
    paths = [column for column in columns if is_path(column)]
    if not pinned and not axes and not paths:
        raise InputError('there is nothing to vary. Add lists, as in "section.thickness" = [4, 8]', "sweep")
    if fixed := [path for path in (*paths, *axes) if path in source.changes]:
        raise InputError("is both varied and set to one value", fixed[0])
    if twice := [path for path in paths if path in axes]:
        raise InputError("is varied both by the grid and by the table", twice[0])
    if (count := len(rows) * math.prod(map(len, axes.values()))) > MAX_RUNS:
        raise InputError(f"has {count:,} runs or more, and the limit is {MAX_RUNS:,}", "sweep")

    variations = [
        row | dict(zip(axes, values, strict=True)) for row in rows for values in product(*axes.values())
    ]
    changes = [
        {path: value for path, value in each.items() if path in axes or path in paths} for each in variations
    ]
    jobs = [job_or_error(source, each) for each in changes]
    valid = [(each, job) for each, job in zip(changes, jobs, strict=True) if isinstance(job, Job)]
    if not valid:
        raise next(job for job in jobs if isinstance(job, InputError))
    _refuse_idle_paths(source, [each for each, _ in valid])
    refuse_bare_keys([column for column in columns if column not in paths], valid[0][1].case)
    columns = [*columns, *axes]
    runs = [Run(_shown(columns, varied, job), job) for varied, job in zip(variations, jobs, strict=True)]
    return Plan(columns, runs, Path(table) if isinstance(table, str | PathLike) else None)


def _axes(grid: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, list[Any]]]:
    for key, values in grid.items():
        if isinstance(values, Mapping):  # TOML nests a dotted key that has no quotes
            yield from _axes(values, f"{prefix}{key}.")
            continue
        is_list = isinstance(values, Iterable) and not isinstance(values, str | Frozen)
        listed = list(islice(values, MAX_RUNS + 1)) if is_list else []
        if not listed:
            raise InputError(f"must be a list of one or more values, not {values!r}", f"sweep.{prefix}{key}")
        yield f"{prefix}{key}", [plain(value) for value in listed]


def job_or_error(source: Source, changes: Mapping[str, Any]) -> Job | InputError:
    try:
        return Job.of(source, changes, allow_idle=True)
    except InputError as error:
        return error


def _refuse_idle_paths(source: Source, changes: list[dict[str, Any]]) -> None:
    """A material may be out of use in some runs, but varying one that no run uses is a slip."""
    every = dict.fromkeys(path for each in (source.changes, *changes) for path in each)
    for path in (path for path in every if path.startswith("materials.")):
        errors = (idle_change(source.tables_with(each), path) for each in changes)
        first = next(errors)
        if first and all(errors):
            raise first


def _shown(columns: list[str], varied: dict[str, Any], job: Job | InputError) -> dict[str, Any]:
    """The inputs as the result table shows them. An empty cell shows the case's value that it left."""
    is_valid = isinstance(job, Job)
    as_read = all(isinstance(varied.get(column), int | float) for column in columns)
    tables = case_tables(job.case) if isinstance(job, Job) and not as_read else {}
    shown = {}
    for column in columns:
        read = _at(tables, column)
        value = varied.get(column, read)
        if isinstance(value, Frozen):
            value = getattr(value, "name", "") or value.model_dump(mode="json", exclude_defaults=True)
        elif isinstance(value, str) and (type(read) in (int, float) or str(read) == value.strip().casefold()):
            value = read
        elif not is_valid and isinstance(value, float) and not math.isfinite(value):
            value = str(value)  # JSON has no such number
        elif is_valid and is_path(column):
            value = _in_own_units(value, kind_of(column))
        shown[column] = str(value) if isinstance(value, PathLike) else value
    return shown


def _at(tables: Any, path: str) -> Any:
    for key in path.split(".") if is_path(path) else [""]:
        held = dict(enumerate(tables)) if isinstance(tables, list) else tables
        tables = held.get(int(key) if key.isdecimal() else key) if isinstance(held, dict) else None
    return tables


def _in_own_units(value: Any, kind: str) -> Any:
    if isinstance(value, list | tuple):
        return [_in_own_units(each, kind) for each in value]
    if isinstance(value, str) and kind in COMMON_UNITS and kind != NUMBER:
        with suppress(InputError):  # a name stays a name
            return to_number(value, kind)
    return value
