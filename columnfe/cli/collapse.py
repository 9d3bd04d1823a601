"""The command that follows a column through its peak."""

import sys
from contextlib import nullcontext

import typer

from columnfe.cli import ranks
from columnfe.cli.options import CaseFile, Changes, Json, NoFigures, Out, Solver, output_folder, parsed

_INTERRUPTED = 130


def collapse(
    case_file: CaseFile,
    changes: Changes = None,
    out: Out = None,
    as_json: Json = False,
    no_figures: NoFigures = False,
    solver: Solver = "auto",
) -> None:
    """Find the ultimate load, and how a column fails."""
    from columnfe.analysis.collapse.run import Interrupted, NoPeak
    from columnfe.api.collapse import collapse as trace
    from columnfe.api.column_result import Result
    from columnfe.cli.terminal import progress, save, show
    from columnfe.models.case_file import load_case
    from columnfe.results.common import summary_text
    from columnfe.runtime.staging import check_folder

    if ranks.is_idle(solver):
        return
    comm, case = ranks.world_for(solver), load_case(case_file, parsed(changes))
    folder = output_folder(case_file, out, as_json)
    if folder and ranks.is_first():
        check_folder(folder)
    result, stop = None, None
    try:
        with progress() if ranks.is_first() else nullcontext():
            result = trace(case, solver=solver, comm=comm)
    except (NoPeak, Interrupted) as error:
        result, stop = error.result if isinstance(error.result, Result) else None, error
    ranks.leave()
    if result and ranks.is_first():
        if as_json:
            print(summary_text(result), flush=True)
        else:
            from columnfe.postprocess.tables.terminal import result_tables

            show(result_tables(result))
        save(result, folder, no_figures=no_figures or stop is not None, as_json=as_json)
    if isinstance(stop, Interrupted):
        print("Interrupted: there is no ultimate load.", file=sys.stderr)
        raise typer.Exit(_INTERRUPTED)
    if stop:
        raise stop
