"""A result's fields on a mesh in which each part has its own nodes, and so its own stress."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from columnfe.arrays import Floats, Integers
from columnfe.cells.boxes import HEXAHEDRA
from columnfe.results.deck import DeckRecord, Parts, RunRecord


class Grid:
    def __init__(self, result: RunRecord) -> None:
        parts: Parts = result.static.parts
        self._parts = parts
        self.nodes: Integers = self.joined("nodes")  # into the result's mesh
        self.points: Floats = result.mesh.nodes[self.nodes]
        starts = np.cumsum([0, *(len(part.nodes) for part in parts.values())])
        # In a part with both kinds of cell, the eight-node ones are filled up with -1.
        self.cells: dict[str, Integers] = {
            name: np.where(part.elements < 0, -1, part.elements + start)
            for (name, part), start in zip(parts.items(), starts[:-1], strict=True)
        }
        self.fields: dict[str, Floats] = {
            "displacement": result.static.displacements[self.nodes],
            **{name: self.joined(name) for name in ("von_mises", "stress", "grain_stress")},
            **{f"mode_{number}": shape[self.nodes] for number, shape in enumerate(result.buckling.shapes, 1)},
        }

    def joined(self, attribute: str) -> np.ndarray:
        return np.concatenate([getattr(part, attribute) for part in self._parts.values()])


def write_grid(result: RunRecord, path: Path) -> None:
    """The grid as a file for ParaView."""
    import meshio

    grid = Grid(result)
    at_nodes = {name: values[grid.nodes] for name, values in _nodal_values(result).items()}
    blocks, at_cells = [], defaultdict(list)
    for index, (name, cells) in enumerate(grid.cells.items()):
        for size, cell in HEXAHEDRA.items():
            if (chosen := (cells >= 0).sum(axis=1) == size).any():
                blocks.append((cell.vtk_type, cells[chosen, :size]))
                at_cells["part"].append(np.full(chosen.sum(), index))
                if isinstance(result, DeckRecord):
                    at_cells["element_label"].append(result.static.parts[name].element_labels[chosen])
    mesh = meshio.Mesh(
        grid.points,
        blocks,
        point_data=grid.fields | at_nodes | _at_the_peak(result, grid),
        cell_data=dict(at_cells),
    )
    mesh.write(path, file_format="vtu")


def _at_the_peak(result: RunRecord, grid: Grid) -> dict[str, Floats]:
    if isinstance(result, DeckRecord) or not result.collapse:
        return {}
    parts = [result.collapse.parts[name] for name in result.static.parts]
    return {
        "collapse_imperfection": result.collapse.offsets[grid.nodes],
        "collapse_displacement": result.collapse.displacements[grid.nodes],
        **{
            f"collapse_{name}": np.concatenate([getattr(each, name) for each in parts])
            for name in ("stress", "von_mises", "plastic_strain")
        },
    }


def _nodal_values(result: RunRecord) -> dict[str, np.ndarray]:
    if isinstance(result, DeckRecord):
        return {"node_label": result.mesh.node_labels, "reaction": result.static.nodal_reactions}
    values: dict[str, Floats] = {}
    for interface in result.static.interfaces.values():
        for name in ("shear", "peel", "slip", "gap"):
            if (own := getattr(interface, name, None)) is not None:
                field = values.setdefault(f"interface_{name}", np.full(len(result.mesh.nodes), np.nan))
                np.fmax.at(field, interface.faces, own)
    return values
