"""Everything that is written for one run: its numbers, its report and its pictures."""

import logging
from pathlib import Path

from columnfe.errors import AnalysisError
from columnfe.postprocess.files.deck_csv import write_csv
from columnfe.postprocess.files.grid import write_grid
from columnfe.postprocess.files.store import GRID, REPORT, VIEWS, replacing_result, write_result
from columnfe.postprocess.report.run_page import write_run_report
from columnfe.postprocess.viewing import render_pictures
from columnfe.results.deck import DeckRecord, RunRecord
from columnfe.runtime.staging import staged

log = logging.getLogger(__name__)


def save_result(result: RunRecord, folder: Path, figures: bool) -> None:
    log.info("saving")
    with replacing_result(folder) as stage:
        write_result(result, stage)
        write_grid(result, stage / GRID)
        if isinstance(result, DeckRecord):
            write_csv(result, stage)
        # Now, because the pictures may fail, and an earlier page must not stand beside these numbers.
        write_run_report(result, stage / REPORT, {})
    if figures:
        views = [each for each in VIEWS if each != "modes" or result.buckling.factors]
        try:
            with staged(folder) as stage:
                render_pictures(folder, stage, views)
                write_run_report(result, stage / REPORT, {view: stage / f"{view}.png" for view in views})
        except AnalysisError as error:
            raise AnalysisError(f"{error} The numbers are saved in {folder}.") from None
