"""The `reliability` command."""

from columnfe.cli import ranks
from columnfe.cli.options import CaseFile, Changes, Json, NoFigures, Out, Solver, output_folder, parsed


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
