"""Dividing a section's patches until their cells follow its buckled shapes."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from columnfe.arrays import Floats, Integers
from columnfe.meshing.divisions import DividedPatch, Division, Edge, divide, edges_of
from columnfe.meshing.local_buckling.harmonic import HarmonicSection, Lever
from columnfe.meshing.section import SectionMesh, mesh_section
from columnfe.models.material import Material
from columnfe.models.sections.shapes import Patch

Patches = tuple[DividedPatch, ...]

_SHAPES = 6  # each wall has its own
_ALIKE = 1.5  # shapes with a strain up to this times the lowest are followed too
_ROUNDS = 4
_MOST_CELLS = 2500
_FINEST_BUMP = 0.02
_CELLS_ALONG_WALL = 4
_WALL_CELL_SHAPE = 5  # length per thickness, below which a cell is not divided for being a wall's


def sag_of_sine(cells: float) -> float:
    """How far a unit sine's crest lies off a cell's chord, with so many cells to the half-wave."""
    return (np.pi / cells) ** 2 / 8


def sags(shapes: Floats, cells: Integers) -> Floats:
    """(cells, 2): how far any shape's mid-side nodes lie off their chords, in a cell's two directions."""
    corners = shapes[:, cells[:, :4]]
    off_chord = shapes[:, cells[:, 4:]] - (corners + np.roll(corners, -1, axis=2)) / 2
    return np.linalg.norm(off_chord, axis=3).reshape(len(shapes), -1, 2, 2).max(axis=(0, 2))


def with_bending_walls(patches: Patches) -> Patches:
    """A wall of one or two cells cannot bend between its edges, and would show no shape to follow."""
    wishes = []
    for patch, divisions in patches:
        lengths = _lengths(patch)
        least = (
            min(_CELLS_ALONG_WALL, math.ceil(own / other / _WALL_CELL_SHAPE))
            for own, other in (lengths, lengths[::-1])
        )
        wishes.append(
            [own._replace(cells=max(own.cells, count)) for own, count in zip(divisions, least, strict=True)]
        )
    return matched(patches, wishes)


def adapted(
    patches: Patches, materials: Mapping[str, Material], half_wave: float, lever: Lever, cells_per_wave: float
) -> Patches:
    """With about so many cells to each half-wave that the lowest shapes have within the section."""
    for _ in range(_ROUNDS):
        mesh = mesh_section(patches, 2)
        strains, shapes = HarmonicSection(mesh, materials).waves(half_wave, lever, _SHAPES)
        wishes = _wishes(patches, mesh, shapes[strains <= _ALIKE * strains[0]], sag_of_sine(cells_per_wave))
        finer = matched(patches, wishes)
        if finer == patches or sum(first.cells * second.cells for _, (first, second) in finer) > _MOST_CELLS:
            break
        patches = finer
    return patches


def matched(patches: Patches, wishes: Sequence[Sequence[Division]]) -> Patches:
    """Each row of patches takes its finest wish. Equal patches go together, which keeps mirror planes."""
    finest: dict[tuple[str, str, str], Division] = {}
    kinds: dict[tuple[str, Edge], tuple[str, str, str]] = {}
    for (patch, _), own in zip(patches, wishes, strict=True):
        lengths = [f"{length:.6g}" for length in _lengths(patch)]
        for side, edge in enumerate(edges_of(patch)):
            kind = (patch.part, lengths[side % 2], lengths[1 - side % 2])
            finest[kind] = max(finest.get(kind, own[side % 2]), own[side % 2])
            kinds[patch.part, edge] = kind
    return divide(
        [patch for patch, _ in patches], lambda part, edge: finest[kinds[part, edge]], lambda *_: False, 1
    )


def _lengths(patch: Patch) -> tuple[float, float]:
    first, second, third, fourth = (edge.length for edge in edges_of(patch))
    return (first + third) / 2, (second + fourth) / 2


def _wishes(patches: Patches, mesh: SectionMesh, shapes: Floats, allowed: float) -> list[list[Division]]:
    left = {part: sags(shapes, cells) / allowed for part, cells in mesh.cells.items()}
    wishes = []
    for patch, (first, second) in patches:
        # A part's cells come patch by patch, and those of a patch row by row.
        own, left[patch.part] = np.split(left[patch.part], [first.cells * second.cells])
        grid = own.reshape(first.cells, second.cells, 2)
        wishes.append([_finer(first, grid[..., 0].max(axis=1)), _finer(second, grid[..., 1].max(axis=0))])
    return wishes


def _finer(division: Division, excess: Floats) -> Division:
    """`excess` is each cell's sag over the allowed one. It falls with the square of the cell's length."""
    if excess.max() <= 1:
        return division
    # A wrinkle dies away under its sheet, so only the ends need small cells.
    if len(excess) > 2 and excess[1:-1].max() < excess.max() / 4 and division.bump > _FINEST_BUMP:
        return Division(division.cells + 2, max(division.bump / 5, _FINEST_BUMP))
    # Grading towards a wall's edges leaves its middle cells too wide for the crest.
    if division.bump < 1 and excess[1:-1].max(initial=0) > 2 * max(excess[0], excess[-1]):
        return Division(division.cells + 1)
    return division._replace(cells=math.ceil(division.cells * math.sqrt(excess.max())))
