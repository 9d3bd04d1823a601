"""The results that users hold. Each method loads what it needs, so that a run loads none of it."""

from os import PathLike
from pathlib import Path

from columnfe.results.column import ColumnRecord
from columnfe.results.deck import DeckRecord, RunRecord


def _save(self: RunRecord, folder: str | PathLike[str], *, figures: bool = True) -> None:
    """Write the result's files, its report and, unless told not to, the pictures."""
    from columnfe.postprocess.saving import save_result

    save_result(self, Path(folder), figures)


def _plot(self: RunRecord, view: str = "von_mises", *, file: str | PathLike[str] | None = None) -> None:
    """Open an interactive view, or write its picture to a PNG `file`, which needs no display."""
    from columnfe.postprocess.viewing import plot_result

    plot_result(self, view, None if file is None else Path(file))


def _html(self: RunRecord) -> str:
    from columnfe.postprocess.notebook import result_html

    return result_html(self)


class Result(ColumnRecord):
    """The result of a column's analysis."""

    save, plot, _repr_html_ = _save, _plot, _html

    def __str__(self) -> str:
        from columnfe.postprocess.tables.terminal import as_text, result_tables

        return as_text(result_tables(self))


class DeckResult(DeckRecord):
    """The result of a deck's steps, in the deck's own units."""

    save, plot, _repr_html_ = _save, _plot, _html

    def __str__(self) -> str:
        from columnfe.postprocess.tables.deck import deck_tables
        from columnfe.postprocess.tables.terminal import as_text

        return as_text(deck_tables(self))


def load_result(folder: str | PathLike[str]) -> Result | DeckResult:
    """Reopen a saved result, with all its arrays, from its folder or its result.json. Nothing is solved."""
    from columnfe.postprocess.files.store import read_result

    record = read_result(folder)
    return (DeckResult if isinstance(record, DeckRecord) else Result)(**vars(record))
