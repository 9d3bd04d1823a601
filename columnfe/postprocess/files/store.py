"""A result's folder. Its files never come from two different results, and only our own are ever removed."""

import hashlib
import json
import logging
from os import PathLike
from pathlib import Path
from typing import Any

from columnfe.errors import AnalysisError, InputError
from columnfe.postprocess.kinds import AnyResult, is_deck
from columnfe.results.column import FORMAT, Result
from columnfe.runtime.staging import check_folder, flushed, scratch_in, staged

__all__ = ["check_folder", "load_result", "save_result", "staged", "summary_text"]

log = logging.getLogger(__name__)
SUMMARY, ARCHIVE, GRID, REPORT = "result.json", "result.npz", "result.vtu", "report.html"
VIEWS = ("von_mises", "deflection", "cut", "reactions", "modes")
# Several files cannot be replaced in one step, but a folder can be renamed in one. From the moment that this
# one exists it holds the result, until its files have all moved up.
_ARRIVING = ".columnfe-arriving"


def summary_text(result: AnyResult) -> str:
    return json.dumps(result.to_dict(), indent=2, allow_nan=False)


def load_result(folder: str | PathLike[str]) -> AnyResult:
    """Reopen a saved result, with all its arrays, from its folder or its result.json. Nothing is solved."""
    from columnfe.postprocess.files.archive import read_archive, rebuilt

    folder = Path(folder).parent if Path(folder).is_file() else Path(folder)
    summary, path = _read_summary(_newest(folder, SUMMARY)), _newest(folder, ARCHIVE)
    try:
        content = read_archive(path)
        belongs, result = (
            content["summary"] == _digest(summary),
            rebuilt(_class_of(summary), content["result"]),
        )
    except OSError as error:
        raise InputError(f"cannot read {path}, which holds the fields: {error.strerror or error}") from None
    except Exception as error:  # damage shows in the zip, in an array's header or in the tree
        raise InputError(f"{path} is damaged ({error}). Run the analysis again.") from None
    if not belongs:
        raise InputError(f"{folder / SUMMARY} has been edited, or is from another run than {ARCHIVE}")
    return result


def write_result(result: AnyResult, folder: Path) -> None:
    """The two files that `load_result` reads."""
    from columnfe.postprocess.files.archive import write_archive

    text = summary_text(result)
    write_archive(folder / ARCHIVE, {"summary": _digest(json.loads(text)), "result": result})
    (folder / SUMMARY).write_text(text + "\n", encoding="utf-8")


def save_result(result: AnyResult, folder: Path, figures: bool) -> None:
    from columnfe.postprocess.files import deck_csv as deck_files
    from columnfe.postprocess.files.grid import write_grid
    from columnfe.postprocess.report.run_page import write_run_report
    from columnfe.postprocess.viewing import render_pictures

    check_folder(folder)
    log.info("saving")
    with scratch_in(folder) as scratch:
        (stage := scratch / "result").mkdir()
        write_result(result, stage)
        write_grid(result, stage / GRID)
        if is_deck(result):
            deck_files.write_csv(result, stage)
        # Now, because the pictures may fail, and an earlier page must not stand beside these numbers.
        write_run_report(result, stage / REPORT, {})
        flushed(stage)
        _move_up(folder)  # what a killed run left
        stage.rename(folder / _ARRIVING)
        _move_up(folder)
    if figures:
        views = [each for each in VIEWS if each != "modes" or result.buckling.factors]
        try:
            with staged(folder) as stage:
                render_pictures(folder, stage, views)
                write_run_report(result, stage / REPORT, {view: stage / f"{view}.png" for view in views})
        except AnalysisError as error:
            raise AnalysisError(f"{error} The numbers are saved in {folder}.") from None


def _move_up(folder: Path) -> None:
    """The summary goes first and comes last, so that it never stands beside another result's files."""
    arriving = folder / _ARRIVING
    if not arriving.is_dir():
        return
    paths = sorted(arriving.iterdir(), key=lambda path: path.name == SUMMARY)
    for name in _companions(folder) if paths else ():
        (folder / name).unlink(missing_ok=True)
    for path in reversed(paths):
        (folder / path.name).unlink(missing_ok=True)
    for path in paths:
        path.replace(folder / path.name)
    arriving.rmdir()


def _class_of(summary: dict[str, Any]) -> type:
    if "deck" not in summary["inputs"]:
        return Result
    from columnfe.results.deck import DeckResult

    return DeckResult


def _newest(folder: Path, name: str) -> Path:
    return arriving if (arriving := folder / _ARRIVING / name).is_file() else folder / name


def _digest(summary: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(summary, sort_keys=True).encode()).hexdigest()


def _read_summary(path: Path) -> dict[str, Any]:
    try:
        summary = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path} is not valid JSON: {error}") from None
    if not isinstance(summary, dict) or not isinstance(summary.get("format"), int) or "static" not in summary:
        raise InputError(f"{path} is not a columnfe result")
    if summary["format"] > FORMAT:
        raise InputError(f"{path} has format {summary['format']}, from a newer columnfe. Upgrade to open it.")
    return summary


def _companions(folder: Path) -> list[str]:
    """The files that go with the result in a folder, if it holds one, and that the next may not replace."""
    from columnfe.postprocess.files.deck_csv import CSV_FILES

    try:
        summary = _read_summary(folder / SUMMARY)
    except InputError:
        return []
    return [*(f"{view}.png" for view in VIEWS), *(CSV_FILES if "deck" in summary.get("inputs", ()) else ())]
