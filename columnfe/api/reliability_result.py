"""The reliability result that users hold."""

from os import PathLike
from pathlib import Path

from columnfe.results.reliability import ReliabilityRecord


class ReliabilityResult(ReliabilityRecord):
    """The reliability index, the probability of failure, and what they rest on."""

    def save(self, folder: str | PathLike[str], *, figures: bool = True) -> None:
        """Write `reliability.json` and the page `reliability.html`, which has charts unless told not to."""
        from columnfe.postprocess.report.reliability_page import save_reliability

        save_reliability(self, Path(folder), figures)

    def _repr_html_(self) -> str:
        from columnfe.postprocess.notebook import tables_html
        from columnfe.postprocess.tables.reliability import description, tables_of, verdict

        found, warnings = self.reliability, (f"Warning: {each}" for each in self.warnings)
        lines = [description(found), *verdict(found).splitlines(), *found.notes, *warnings]
        return tables_html(self.title, tables_of(found), lines)

    def __str__(self) -> str:
        from columnfe.postprocess.tables.reliability import reliability_tables
        from columnfe.postprocess.tables.terminal import as_text

        return as_text(reliability_tables(self))
