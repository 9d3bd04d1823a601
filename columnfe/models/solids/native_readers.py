"""gmsh's and VTK's own readers, as a script: native_readers.py READER FILE ANSWER.

They run in a process of their own, since a damaged file can crash them, and since reading would change
the models, views and options of a caller who uses gmsh too. ANSWER receives a pickled `Answer`.
"""

import pickle
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np

Answer = dict[str, Any] | str  # the arguments of meshio.Mesh, or what is wrong with the file

_CORNER_COUNTS = {"hexahedron": 8, "tetra": 4, "wedge": 6, "pyramid": 5}
_VOXEL_TO_HEXAHEDRON = [0, 1, 3, 2, 4, 5, 7, 6]


def _cell_type(name: str, nodes: int) -> str:
    """meshio's name for the cell that gmsh or VTK calls `name`."""
    name = name.lower().replace("prism", "wedge")
    shape = next((each for each in _CORNER_COUNTS if each in name), name)
    return shape if _CORNER_COUNTS.get(shape, nodes) == nodes else f"{shape}{nodes}"


def read_with_gmsh(path: Path) -> Answer:
    """The solid cells, listed once for each physical group that they are in, as in MSH 2."""
    import gmsh

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.merge(str(path))
    model = gmsh.model
    tags, coordinates, _ = model.mesh.getNodes()
    order = np.argsort(tags)
    groups = [tag for _, tag in model.getPhysicalGroups(3)]
    cells, numbers = [], []
    for _, volume in model.getEntities(3):
        role, own_groups = model.getType(3, volume), model.getPhysicalGroupsForEntity(3, volume).tolist()
        if role.startswith("Ghost"):
            continue
        kinds, _, nodes = model.mesh.getElements(3, volume)
        if role.startswith("Partition") and not len(kinds) and (own_groups or not groups):
            return (
                "it holds only some of the mesh's partitions. Save it with Mesh.PartitionSplitMeshFiles = 0"
            )
        for kind, own_nodes in zip(kinds, nodes, strict=True):
            name, _, _, count, *_ = model.mesh.getElementProperties(kind)
            block = np.searchsorted(tags[order], own_nodes).reshape(-1, count)
            # A Nastran property becomes a volume, not a group.
            for number in own_groups or [volume if path.suffix == ".bdf" else 0]:
                cells.append((_cell_type(name, count), block))
                numbers.append(np.full(len(block), number))
    names = {tag: model.getPhysicalName(3, tag).strip() for tag in groups}  # MED pads them
    return {
        "points": coordinates.reshape(-1, 3)[order],
        "cells": cells,
        "cell_data": {"nastran:ref" if path.suffix == ".bdf" else "gmsh:physical": numbers},
        "field_data": {name: [tag, 3] for tag, name in names.items() if name},
    }


def read_with_vtk(path: Path) -> Answer:
    """The solid cells of all the file's pieces."""
    import pyvista
    from vtkmodules.vtkCommonCore import vtkLogger, vtkOutputWindow, vtkStringOutputWindow

    # VTK only logs a fault, and goes on with what it has.
    log = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(log)
    vtkLogger.SetStderrVerbosity(vtkLogger.VERBOSITY_OFF)
    try:
        grid: Any = pyvista.get_reader(path).read()
    except Exception as error:  # whether pyvista raises VTK's fault depends on its version
        return _first_fault(log.GetOutput() or str(error))
    if log.GetOutput():
        return _first_fault(log.GetOutput())
    grid = grid.cast_to_unstructured_grid()
    grid.RemoveGhostCells()
    starts, nodes = grid.offset[:-1], grid.cell_connectivity
    shapes = np.column_stack([grid.celltypes, np.diff(grid.offset)])
    cells, rows = [], []
    for kind, count in np.unique(shapes, axis=0).tolist():
        own = np.flatnonzero((shapes == (kind, count)).all(axis=1))
        if grid.GetCell(own[0]).GetCellDimension() == 3:
            name, block = pyvista.CellType(kind).name, nodes[starts[own, None] + np.arange(count)]
            if name == "VOXEL":
                name, block = "hexahedron", block[:, _VOXEL_TO_HEXAHEDRON]
            cells.append((_cell_type(name, count), np.array(block)))
            rows.append(own)
    return {
        "points": np.array(grid.points),
        "cells": cells,
        "cell_data": {key: [np.array(values)[own] for own in rows] for key, values in grid.cell_data.items()},
    }


def _first_fault(log: str) -> str:
    """Without the place in VTK's source, and the address of the object."""
    found = re.search(r"\): (.+)", log)
    return found[1].partition(" for file: ")[0].strip() if found else log.strip()


if __name__ == "__main__":
    reader, source, target = sys.argv[1:]
    try:
        answer = {"gmsh": read_with_gmsh, "VTK": read_with_vtk}[reader](Path(source))
    except Exception as error:  # gmsh raises no narrower class
        answer = str(error) or type(error).__name__
    Path(target).write_bytes(pickle.dumps(answer))
