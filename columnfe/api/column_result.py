"""The result of a column. Each method loads what it needs, so that a run loads none of it."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from columnfe.results.column import ColumnRecord

if TYPE_CHECKING:
    from columnfe.results.deck import RunRecord


def save_run(self: "RunRecord", folder: str | PathLike[str], *, figures: bool = True) -> None:
    """Write the result's files, its report and, unless told not to, the pictures."""
    from columnfe.postprocess.saving import save_result

    save_result(self, Path(folder), figures)


def plot_run(self: "RunRecord", view: str = "von_mises", *, file: str | PathLike[str] | None = None) -> None:
    """Open an interactive view, or write its picture to a PNG `file`, which needs no display."""
    from columnfe.postprocess.viewing import plot_result

    plot_result(self, view, None if file is None else Path(file))


def html_of(self: "RunRecord") -> str:
    from columnfe.postprocess.notebook import result_html

    return result_html(self)


class Result(ColumnRecord):
    """The result of a column's analysis."""

    save, plot, _repr_html_ = save_run, plot_run, html_of

    def __str__(self) -> str:
        from columnfe.postprocess.tables.terminal import as_text, result_tables

        return as_text(result_tables(self))
