"""Everything that is written for one run: its numbers, its report and its pictures."""

import logging
from pathlib import Path

from columnfe.errors import AnalysisError
from columnfe.postprocess.files.deck_csv import write_csv
from columnfe.postprocess.files.grid import write_grid
from columnfe.postprocess.files.store import (
    COLLAPSE_PICTURES,
    GRID,
    PATH_TABLE,
    REPORT,
    VIEWS,
    replacing_result,
    write_result,
)
from columnfe.postprocess.report.run_page import write_run_report
from columnfe.postprocess.viewing import render_pictures
from columnfe.results.collapse import LoadPath
from columnfe.results.deck import DeckRecord, RunRecord
from columnfe.runtime.staging import staged

log = logging.getLogger(__name__)


def save_result(result: RunRecord, folder: Path, figures: bool) -> None:
    log.info("saving")
    drawn: dict[str, str] = {}
    with replacing_result(folder) as stage:
        write_result(result, stage)
        write_grid(result, stage / GRID)
        if isinstance(result, DeckRecord):
            write_csv(result, stage)
        elif result.collapse:
            _write_path(result.collapse.path, stage / PATH_TABLE)
            if figures:
                from columnfe.postprocess.pictures.collapse import draw_collapse

                draw_collapse(result, *(stage / name for name in COLLAPSE_PICTURES.values()))
                drawn = COLLAPSE_PICTURES
        # Now, because the pictures may fail, and an earlier page must not stand beside these numbers.
        write_run_report(result, stage / REPORT, {view: stage / name for view, name in drawn.items()})
    if figures:
        views = [each for each in VIEWS if each != "modes" or result.buckling.factors]
        try:
            with staged(folder) as stage:
                render_pictures(folder, stage, views)
                pictures = {view: stage / f"{view}.png" for view in views}
                pictures |= {view: folder / name for view, name in drawn.items()}
                write_run_report(result, stage / REPORT, pictures)
        except AnalysisError as error:
            raise AnalysisError(f"{error} The numbers are saved in {folder}.") from None


def _write_path(path: LoadPath, file: Path) -> None:
    rows = (",".join(map(repr, row)) for row in zip(path.load, path.shortening, path.deflection, strict=True))
    file.write_text("\n".join(["load [N],shortening [mm],deflection [mm]", *rows, ""]), encoding="utf-8")
