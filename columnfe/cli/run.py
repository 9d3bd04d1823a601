"""The command that analyses one case or deck."""

import sys
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from columnfe.cli import ranks
from columnfe.cli.options import Changes, Json, NoFigures, Out, Solver, output_folder, parsed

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
    from columnfe.solvers.linear.protocol import SERIAL_SOLVERS

    serial = solver.strip().casefold() in SERIAL_SOLVERS
    if serial and not ranks.is_first():
        return
    if serial and ranks.launch()[1] > 1:
        print(f"The {solver} solver runs on one rank only; the others are idle.", file=sys.stderr)
    comm = None if serial else ranks.world()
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
