"""Gauss points in the cells of the section's gmsh mesh."""

from functools import lru_cache

import numpy as np

from columnfe.arrays import Floats, Integers
from columnfe.meshing.planning import section_mesh
from columnfe.meshing.quadrilaterals import gauss_points
from columnfe.meshing.section import SectionMesh
from columnfe.models.case import Case, MeshSettings
from columnfe.models.column import Column
from columnfe.models.loads import Load
from columnfe.models.sections import MeshFile, Section

# The counts of cells and strips change at no round proportions, where a derivative is likely to be taken.
_CELLS_ACROSS = 5.8731
_SHORT_OF_WHOLE = 0.98765


@lru_cache(maxsize=8)
def cells_of(section: Section, like: Section | None) -> SectionMesh:
    """Eight-node cells. The case's mesh settings have no say, because the fibres are finer than any."""
    return section_mesh(_stub(section), like=_stub(like) if like else None)


def _stub(section: Section) -> Case:
    if isinstance(section, MeshFile):
        column = Column(section, length=section.length, restraint="fixed-free")
        return Case(column=column, load=Load(axial=1), mesh=MeshSettings(element="hex20"))
    corners = np.concatenate([ring for rings in section.outlines().values() for ring in rings])
    side = float(np.ptp(corners, axis=0).max())
    column = Column(section, length=side, restraint="fixed-free")
    return Case(column=column, load=Load(axial=1), mesh=MeshSettings(size=side / _CELLS_ACROSS))


def cut_fibres(
    section: Section, strips_across: int, like: Section | None
) -> dict[str, tuple[Floats, Floats]]:
    """Each part's positions (fibres, 2) and areas (fibres,), with so many strips across the section."""
    mesh, fibres = cells_of(section, like), {}
    for part, strips in _strip_counts(cells_of(like or section, None), strips_across).items():
        nodes = mesh.points[mesh.cells[part]]
        groups = [
            gauss_points(nodes[(strips == each).all(axis=1)], tuple(each))
            for each in np.unique(strips, axis=0)
        ]
        positions = np.concatenate([group.positions.reshape(-1, 2) for group in groups])
        fibres[part] = positions, np.concatenate([group.areas.ravel() for group in groups])
    return fibres


def _strip_counts(mesh: SectionMesh, strips_across: int) -> dict[str, Integers]:
    """For each part, (cells, 2): along each cell's own two directions."""
    # Measured along the section's own principal axes, a thin side gets as many strips as a long one.
    spreads, axes = np.linalg.eigh(np.cov(mesh.points.T))
    axes = np.eye(2) if spreads[1] < 4 * spreads[0] else axes
    points = mesh.points @ axes * strips_across * _SHORT_OF_WHOLE / np.ptp(mesh.points @ axes, axis=0)
    spans = {part: points[cells[:, [5, 6]]] - points[cells[:, [7, 4]]] for part, cells in mesh.cells.items()}
    return {part: np.ceil(np.linalg.norm(each, axis=-1)).astype(int) for part, each in spans.items()}
