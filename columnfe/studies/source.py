"""The case that a study varies."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from columnfe.errors import InputError
from columnfe.models.case import Case
from columnfe.models.case_file import Tables, build_case, changed_tables, given_tables, read_tables

CaseOrPath: TypeAlias = Case | str | PathLike[str]


@dataclass(frozen=True)
class Source:
    tables: Tables  # as the file has them, so that a varied value also changes what is derived from it
    changes: Mapping[str, Any]  # made in every run
    folder: Path  # that the file's own paths start from

    @staticmethod
    def of(case: CaseOrPath, changes: Mapping[str, Any] | None) -> "Source":
        if isinstance(case, Case):
            return Source(given_tables(case), changes or {}, Path())
        if not isinstance(case, str | PathLike):
            raise InputError(f"must be a Case or the path of a case file, not {type(case).__name__}", "case")
        if Path(case).suffix.casefold() == ".inp":
            raise InputError(
                "must be a case file. To vary a deck, call read_abaqus with its parameters", "case"
            )
        return Source(read_tables(Path(case)), changes or {}, Path(case).parent)

    def case(self, varied: Mapping[str, Any], *, allow_idle: bool = False) -> Case:
        return build_case(self.tables, {**self.changes, **varied}, allow_idle=allow_idle, folder=self.folder)

    def tables_with(self, varied: Mapping[str, Any]) -> Tables:
        """Tables that need no `folder`."""
        changes = {**self.changes, **varied}
        for path, name in changes.items():
            if path.endswith(".file") and os.path.isfile(file := self.folder / str(name)):  # noqa: PTH113
                changes[path] = str(file.absolute())
        return changed_tables(self.tables, changes)

    def changed(self, changes: Mapping[str, Any]) -> "Source":
        return replace(self, changes={**self.changes, **changes})
