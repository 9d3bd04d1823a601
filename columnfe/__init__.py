"""Finite element analysis of composite timber columns.

The names in `__all__` are the public interface. The modules beneath are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from columnfe.errors import AnalysisError, ColumnfeError, InputError
from columnfe.version import __version__

if TYPE_CHECKING:
    from columnfe.abaqus.reading.reader import read_abaqus
    from columnfe.api.analysis import analyse, assess
    from columnfe.api.collapse import collapse
    from columnfe.api.column_result import Result
    from columnfe.api.export import export
    from columnfe.api.fibres import column_curve, ultimate_load
    from columnfe.api.results import ReliabilityResult, load_result
    from columnfe.capacity.fibre.hinge import hinge_loops
    from columnfe.capacity.fibre.moments import biaxial_interaction, interaction, moment_curvature
    from columnfe.models.capacity_settings import CapacitySettings
    from columnfe.models.case import Case, MeshSettings
    from columnfe.models.case_file import load_case
    from columnfe.models.collapse import CollapseSettings
    from columnfe.models.column import Column
    from columnfe.models.interface import Interface
    from columnfe.models.laws import Law
    from columnfe.models.loads import Load
    from columnfe.models.material import Material
    from columnfe.models.sections import (
        Deck,
        Encased,
        Laminated,
        MeshFile,
        Plies,
        Polygons,
        Reinforced,
        Solid,
        TBeam,
    )
    from columnfe.studies.convergence import converge
    from columnfe.studies.design_search import search
    from columnfe.studies.reliability.run import reliability
    from columnfe.studies.sweeping.sweeps import sweep
    from columnfe.validation.suite import Validation, validate

__all__ = [
    "AnalysisError",
    "CapacitySettings",
    "Case",
    "CollapseSettings",
    "Column",
    "ColumnfeError",
    "Deck",
    "Encased",
    "InputError",
    "Interface",
    "Laminated",
    "Law",
    "Load",
    "Material",
    "MeshFile",
    "MeshSettings",
    "Plies",
    "Polygons",
    "Reinforced",
    "ReliabilityResult",
    "Result",
    "Solid",
    "TBeam",
    "Validation",
    "__version__",
    "analyse",
    "assess",
    "biaxial_interaction",
    "collapse",
    "column_curve",
    "converge",
    "export",
    "hinge_loops",
    "interaction",
    "load_case",
    "load_result",
    "moment_curvature",
    "read_abaqus",
    "reliability",
    "search",
    "sweep",
    "ultimate_load",
    "validate",
]

# Loaded on first use, so that importing the package and `columnfe --help` are instant.
_HOMES = {
    "columnfe.abaqus.reading.reader": ("read_abaqus",),
    "columnfe.api.analysis": ("analyse", "assess"),
    "columnfe.api.collapse": ("collapse",),
    "columnfe.api.column_result": ("Result",),
    "columnfe.api.results": ("ReliabilityResult", "load_result"),
    "columnfe.api.export": ("export",),
    "columnfe.capacity.fibre.hinge": ("hinge_loops",),
    "columnfe.capacity.fibre.moments": ("biaxial_interaction", "interaction", "moment_curvature"),
    "columnfe.api.fibres": ("column_curve", "ultimate_load"),
    "columnfe.models.capacity_settings": ("CapacitySettings",),
    "columnfe.models.case": ("Case", "MeshSettings"),
    "columnfe.models.collapse": ("CollapseSettings",),
    "columnfe.models.column": ("Column",),
    "columnfe.models.interface": ("Interface",),
    "columnfe.models.laws": ("Law",),
    "columnfe.models.loads": ("Load",),
    "columnfe.models.case_file": ("load_case",),
    "columnfe.models.material": ("Material",),
    "columnfe.models.sections": (
        "Deck",
        "Encased",
        "Laminated",
        "MeshFile",
        "Plies",
        "Polygons",
        "Reinforced",
        "Solid",
        "TBeam",
    ),
    "columnfe.studies.convergence": ("converge",),
    "columnfe.studies.design_search": ("search",),
    "columnfe.studies.reliability.run": ("reliability",),
    "columnfe.studies.sweeping.sweeps": ("sweep",),
    "columnfe.validation.suite": ("Validation", "validate"),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'columnfe' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
