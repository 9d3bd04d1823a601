"""The ultimate load of one section and restraint over a range of lengths."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from columnfe.capacity.fibre.column import trace_column
from columnfe.capacity.fibre.refusals import argument
from columnfe.capacity.section.transformed import TransformedSection
from columnfe.errors import InputError
from columnfe.models.case import Case
from columnfe.models.loads import Load

SLENDERNESS = (6, 17, 28, 40, 50, 60, 75, 90, 115, 150, 200)


@dataclass(frozen=True)
class ColumnCurve:
    slenderness: tuple[float, ...]  # the effective length over the least radius of gyration, sqrt(EI / EA)
    lengths: tuple[float, ...]
    loads: tuple[float, ...]
    failures: tuple[str, ...]


def extras(case: Case) -> list[str]:
    """The keys of what belongs to the case's own length."""
    keys = [f"column.{key}" for key in ("braces", "base_spring", "top_spring") if getattr(case.column, key)]
    return keys + [f"load.{key}" for key in case.load.others() if key != "preload"]


def trace_lengths(case: Case, slenderness: Iterable[float] = SLENDERNESS) -> ColumnCurve:
    """The bow and the eccentricity stay. The `extras` go."""
    values = [argument(each, "pure number", "slenderness") for each in slenderness]
    if not values or min(values) <= 0:
        raise InputError("must list numbers above 0", "slenderness")
    bare = case.column.replace(braces=(), base_spring=None, top_spring=None)
    load = Load(axial=1, eccentricity=case.load.eccentricity, bears_on=case.load.bears_on)
    section = TransformedSection(bare.section)
    radius = math.sqrt(np.linalg.eigvalsh(section.bending_stiffness)[0] / section.axial_stiffness)
    lengths = [value * radius / bare.ends.effective_length_factor for value in values]
    results = [
        trace_column(case.replace(column=bare.replace(length=length), load=load)) for length in lengths
    ]
    return ColumnCurve(
        slenderness=tuple(values),
        lengths=tuple(lengths),
        loads=tuple(result.load for result in results),
        failures=tuple(result.failure.kind for result in results),
    )
