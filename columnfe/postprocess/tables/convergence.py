"""A convergence study in the terminal."""

from collections.abc import Sequence

from rich.console import RenderableType

from columnfe.formatting import number
from columnfe.postprocess.tables.terminal import plain_table
from columnfe.results.sweep import Row


def convergence_table(dofs: Sequence[int], rows: Sequence[Row], warnings: Sequence[str]) -> RenderableType:
    cells = [
        [
            row["result"].removeprefix("static."),
            row["verdict"],
            *(
                number(row[key]) if row[key] is not None else ""
                for key in ("mesh_1", f"mesh_{len(dofs)}", "extrapolated")
            ),
            "" if row["error_percent"] is None else f"{row['error_percent']:.2f} %",
        ]
        for row in rows
        if row["extrapolated"] != 0
    ]
    notes = [
        f"Meshes of {', '.join(f'{each:,}' for each in dofs)} unknowns. Units are N, mm and MPa. The error "
        "is that of the case's own mesh. Results that are zero are left out.",
        *["A singular peak grows without limit as the mesh is refined: it is no design stress."]
        * any(row["verdict"] == "singular" for row in rows),
        *(f"Warning: {warning}" for warning in warnings),
    ]
    return plain_table(["Result", "", "own mesh", "finest", "limit", "error"], cells, *notes, left=2)
