"""The command that writes a case for another program."""

from pathlib import Path
from typing import Annotated

import typer

from columnfe.cli.options import CaseFile, Changes, parsed
from columnfe.errors import InputError


def export(
    case_file: CaseFile,
    file: Annotated[Path, typer.Argument(metavar="OUT.inp|OUT.msh|OUT.vtu", help="The file to write.")],
    changes: Changes = None,
    dialect: Annotated[str, typer.Option(metavar="NAME", help="Of a deck: abaqus or calculix.")] = "abaqus",
) -> None:
    """Write a case as a deck, or as a mesh.

    A .inp deck is for Abaqus or CalculiX, a .msh mesh for gmsh, and a .vtu mesh for ParaView.
    """
    from columnfe.api import export as exporting
    from columnfe.cli.terminal import show
    from columnfe.models.case_file import load_case

    if case_file.suffix.casefold() == ".inp":
        raise InputError(f"export takes a case file and then the file to write, and {case_file} is a deck")
    for warning in exporting.export(load_case(case_file, parsed(changes)), file, dialect=dialect):
        show(f"Warning: {warning}")
    show(f"Wrote {file}")
