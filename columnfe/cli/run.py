"""The commands that analyse one case or deck."""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from columnfe.cli import ranks
from columnfe.cli.options import CaseFile, Changes, Json, NoFigures, Out, Solver, output_folder, parsed

if TYPE_CHECKING:
    from columnfe.abaqus.deck import InputDeck
    from columnfe.models.case import Case


def run(
    case_file: Annotated[
        Path, typer.Argument(metavar="CASE.toml|DECK.inp", help="A case file, or an Abaqus deck.")
    ],
    changes: Changes = None,
    out: Out = None,
    as_json: Json = False,
    no_figures: NoFigures = False,
    solver: Solver = "auto",
) -> None:
    """Run the static and buckling analysis of a case or a deck."""
    from columnfe.api.analysis import analyse
    from columnfe.api.column_result import Result
    from columnfe.cli.terminal import progress, save, show
    from columnfe.models.case import Case
    from columnfe.results.common import summary_text
    from columnfe.runtime.staging import check_folder

    if ranks.is_idle(solver):
        return
    comm = ranks.world_for(solver)
    case = _read(case_file, parsed(changes))
    folder = output_folder(case_file, out, as_json)
    if folder and ranks.is_first():
        check_folder(folder)
    with progress() if ranks.is_first() else nullcontext():
        result = analyse(case, solver=solver, comm=comm)
    ranks.leave()
    if not ranks.is_first():
        return
    if folder and isinstance(result, Result) and isinstance(case, Case):
        from columnfe.api.analysis import with_curves

        result = with_curves(result, case)
    if as_json:
        print(summary_text(result), flush=True)
    elif not isinstance(result, Result):
        from columnfe.postprocess.tables.deck import deck_tables

        show(deck_tables(result))
    else:
        from columnfe.postprocess.tables.terminal import result_tables

        show(result_tables(result))
    save(result, folder, no_figures=no_figures, as_json=as_json)


def _read(path: Path, changes: dict[str, Any]) -> "Case | InputDeck":
    if path.suffix.casefold() == ".inp":
        from columnfe.abaqus.reading.reader import read_abaqus

        return read_abaqus(path, changes)
    from columnfe.models.case_file import load_case

    return load_case(path, changes)


def capacity(
    case_file: CaseFile,
    changes: Changes = None,
    out: Out = None,
    as_json: Json = False,
    no_figures: NoFigures = False,
    solver: Solver = "auto",
) -> None:
    """Find what a column carries, by every method that applies."""
    from columnfe.api.analysis import assess
    from columnfe.cli.terminal import progress, save, show
    from columnfe.models.case_file import load_case
    from columnfe.results.common import summary_text
    from columnfe.runtime.staging import check_folder

    case = load_case(case_file, parsed(changes))
    folder = output_folder(case_file, out, as_json)
    if folder:
        check_folder(folder)
    with progress():
        result = assess(case, curves=folder is not None, solver=solver)
    if as_json:
        print(summary_text(result), flush=True)
    else:
        from columnfe.postprocess.tables.terminal import capacity_text

        show(capacity_text(result))
    save(result, folder, no_figures=no_figures, as_json=as_json)


def reliability(
    case_file: CaseFile,
    changes: Changes = None,
    out: Out = None,
    as_json: Json = False,
    no_figures: NoFigures = False,
    solver: Solver = "auto",
) -> None:
    """Find the reliability index and the failure probability.

    The case needs a [reliability] table, with a limit state and the random variables.
    """
    if not ranks.is_first():
        return
    from columnfe.cli.terminal import progress, save, show
    from columnfe.models.case_file import read_tables
    from columnfe.postprocess.report.reliability_page import reliability_json
    from columnfe.postprocess.tables.reliability import reliability_tables
    from columnfe.runtime.staging import check_folder
    from columnfe.studies.reliability.run import reliability_of

    tables = read_tables(case_file)
    folder = output_folder(case_file, out, as_json)
    if folder:
        check_folder(folder)
    with progress():
        result = reliability_of(tables, parsed(changes), solver)
    if as_json:
        print(reliability_json(result), flush=True)
    else:
        show(reliability_tables(result))
    save(result, folder, no_figures=no_figures, as_json=as_json)
