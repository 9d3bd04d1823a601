"""The `capacity` command."""

from columnfe.cli.options import CaseFile, Changes, Json, NoFigures, Out, Solver, output_folder, parsed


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
