"""All that one run of a study works out: a case, with its collapse and reliability if it has those tables."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from columnfe.models.case import Case
from columnfe.models.case_file import Tables, case_tables
from columnfe.results.sweep import Row
from columnfe.studies.source import Source
from columnfe.version import __version__


class Job(NamedTuple):
    case: Case
    uncertain: Tables | None  # as they are written, since a random value also changes what derives from it

    @staticmethod
    def of(source: Source, varied: Mapping[str, Any], *, allow_idle: bool = False) -> "Job":
        case, tables = source.case(varied, allow_idle=allow_idle), source.tables_with(varied)
        if "reliability" not in tables:
            return Job(case, None)
        from columnfe.studies.reliability.run import check_reliability

        check_reliability(tables, {})
        return Job(case, {key: value for key, value in tables.items() if key not in ("sweep", "title")})

    def key(self, solver: str) -> str:
        """A name for the answer: any change that could alter it gives another.

        The case's tables hold the numbers of a law's file, and a digest of a mesh's.
        """
        written = json.dumps(self.uncertain, default=repr)  # unsorted: the order of variables counts
        described = [__version__, solver, case_tables(self.case) | {"title": ""}, written]
        return hashlib.sha256(json.dumps(described, sort_keys=True).encode()).hexdigest()[:32]

    def resolved_tables(self) -> Tables:
        if self.uncertain is None:
            return case_tables(self.case)
        from columnfe.models.reliability import read_settings

        settings = read_settings(self.uncertain["reliability"])
        return case_tables(self.case) | {"reliability": settings.model_dump(exclude_unset=True)}

    def with_reliability(self, row: Row, solver: str) -> Row:
        """The row of the case's own results, and after them those of its reliability."""
        if self.uncertain is None:
            return row
        from columnfe.studies.reliability.run import reliability_of

        found = reliability_of(self.uncertain, {}, solver)
        before = row.get("warnings", "")
        warnings = " ".join(filter(None, (before, *(each for each in found.warnings if each not in before))))
        return (
            {key: value for key, value in row.items() if key != "warnings"}
            | found.row()
            | {"warnings": warnings}
        )
