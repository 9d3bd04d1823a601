"""The numbers of a case by dotted path, and the case with some of them changed."""

from collections.abc import Mapping
from typing import Any

from columnfe.errors import InputError, suggest
from columnfe.models import library
from columnfe.models.case import Case
from columnfe.models.case_file import Tables, build_case, case_tables
from columnfe.models.reliability import PHYSICAL_KEYS, ReliabilitySettings
from columnfe.models.units import to_number
from columnfe.results.quantities import flatten

_NUMERICAL_TABLES = ("mesh", "analysis", "sweep", "reliability")


class CaseNumbers:
    def __init__(self, tables: Tables, case: Case, settings: ReliabilitySettings) -> None:
        spelled = case_tables(case)
        # The section and materials stay as written, so that whatever a recipe derives follows its source.
        self._tables = spelled | {key: tables.get(key, {}) for key in ("section", "materials")}
        self._recipes = {
            name: values
            for name, values in self._tables["materials"].items()
            if "ratios" in values or "cube_strength" in values
        }
        self._spelled = spelled
        self._materials = [each.name for each in case.column.section.named_materials().values()]
        self.values = values_of(case)
        for key in PHYSICAL_KEYS:
            if (value := getattr(settings, key)) is not None:
                self.values[f"reliability.{key}"] = value
        for name, recipe in self._recipes.items():
            if "cube_strength" in recipe and name in self._materials:
                self.values[f"materials.{name}.cube_strength"] = to_number(recipe["cube_strength"], "stress")
        for key in ("base_spring", "top_spring"):
            if (springs := getattr(case.column, key)) and springs[0] == springs[1]:
                self.values[f"column.{key}"] = springs[0]

    def case_with(self, values: Mapping[str, float]) -> Case:
        return build_case(self._tables, values, allow_idle=True)

    def stored_tables(self) -> Tables:
        """Every value spelled out, but for the recipes, through which a random value reaches others."""
        materials = {
            name: self._recipes.get(name, values) for name, values in self._spelled["materials"].items()
        }
        return self._spelled | {"materials": materials}

    def own_spelling(self, path: str) -> str:
        """The path with its material under the name that the case uses."""
        table, _, rest = path.partition(".")
        name, dot, key = rest.partition(".")
        if table != "materials" or name in self._materials:
            return path
        own = next((each for each in self._materials if _identity(each) == _identity(name)), name)
        return f"materials.{own}{dot}{key}"

    def mean(self, path: str) -> float:
        """The case's value, if it is one that can be random."""
        value, (table, _, rest) = self.values.get(path), path.partition(".")
        if isinstance(value, float) and (table not in _NUMERICAL_TABLES or rest in PHYSICAL_KEYS):
            return value
        if table in _NUMERICAL_TABLES and rest not in PHYSICAL_KEYS:
            raise InputError(
                "is a setting of the analysis, not a property of the column, so it cannot be random"
            )
        if value is not None:
            kind = {bool: "a switch", int: "a count"}.get(type(value), "a name")
            raise InputError(
                f"is {kind}, and only a number that varies smoothly can be random. Sweep it instead"
            )
        numbers = [each for each, value in self.values.items() if isinstance(value, float)]
        if entries := [each for each in numbers if each.startswith(f"{path}.")]:
            raise InputError(f"holds several numbers. Name one of them, as in {entries[0]!r}")
        if table == "materials" and (name := rest.partition(".")[0]) not in self._materials:
            raise InputError(f"no part is made of this material. {suggest(name, self._materials)}")
        raise InputError(f"the case has no such number to be the mean. {suggest(path, numbers)}")


def values_of(case: Case) -> dict[str, Any]:
    """Every value of a case, by the path that changes it."""
    values = flatten({key: table for key, table in case_tables(case).items() if key != "materials"})
    for material in case.column.section.named_materials().values():
        own = material.model_dump(mode="json", exclude_none=True, exclude={"assumed"})
        values = flatten(own, f"materials.{material.name}.") | values
    return values


def _identity(name: str) -> str:
    return library.main_name(name) or name.strip().casefold()
