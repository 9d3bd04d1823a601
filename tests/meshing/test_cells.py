"""The order and orientation of the nodes in section cells, hexahedra and interface faces."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from columnfe.cells.boxes import HEX8
from columnfe.meshing.section import DividedPatch, Division, mesh_section
from columnfe.models.sections import Patch
from tests.support.swept import rectangle, swept, two_faces, wrapped

SKEWED = Patch("core", ((4.0, 3.0), (-1.0, 2.0), (0.0, 0.0), (5.0, -1.0)))
SECTIONS = pytest.mark.parametrize(
    "patches",
    [wrapped(2, 3), two_faces(Division(5, 0.2), 2), [DividedPatch(SKEWED, (Division(3), Division(4, 0.5)))]],
    ids=["wrap", "graded", "skewed"],
)


def cross(first, second):
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def area(corners):
    return cross(corners, np.roll(corners, -1, axis=-2)).sum() / 2


@SECTIONS
@pytest.mark.parametrize("order", [1, 2])
def test_cells_are_anticlockwise_and_fill_their_patches(patches, order):
    section = mesh_section(patches, order)

    assert set(section.cells) == {patch.part for patch, _ in patches}
    for part, cells in section.cells.items():
        own = [divided for divided in patches if divided.patch.part == part]
        corners = section.points[cells[:, :4]]
        edges = np.roll(corners, -1, axis=1) - corners
        assert (cross(edges, np.roll(edges, -1, axis=1)) > 0).all()
        assert len(cells) == sum(first * second for _, ((first, _), (second, _)) in own)
        assert area(corners) == pytest.approx(sum(area(np.array(patch.corners)) for patch, _ in own))


def test_a_bump_below_one_refines_both_ends_alike():
    section = mesh_section([rectangle("core", (0, 1), (0, 1), Division(6, 0.2), 1)], 1)

    steps = np.diff(np.sort(section.points[section.points[:, 1] == 0, 0]))

    assert steps[0] < steps[1] < steps[2]
    assert_allclose(steps, steps[::-1], rtol=1e-6)


@SECTIONS
def test_mid_side_nodes_halve_the_edges_in_the_order_of_vtk_and_abaqus(patches):
    mesh = swept(patches, [1, 3, 1, 2], "hex20")

    positions = mesh.nodes[np.concatenate([block.elements for block in mesh.blocks])]

    assert_allclose(positions[:, 8:], positions[:, HEX8.edges].mean(axis=2), atol=1e-10)


@SECTIONS
@pytest.mark.parametrize("element", ["hex20", "hex8"])
def test_hexahedra_rise_from_their_first_face_and_use_every_node(patches, element):
    mesh = swept(patches, [1, 3, 1, 2], element)
    elements = np.concatenate([block.elements for block in mesh.blocks])
    lower, upper = mesh.nodes[elements[:, :4]], mesh.nodes[elements[:, 4:8]]

    assert (cross(lower[:, 1] - lower[:, 0], lower[:, 3] - lower[:, 0]) > 0).all()
    assert_allclose(upper[..., :2], lower[..., :2])
    assert set(zip(lower[..., 2].flat, upper[..., 2].flat, strict=True)) == {(0, 1), (1, 4), (4, 5), (5, 7)}
    assert np.array_equal(np.unique(elements), np.arange(len(mesh.nodes)))


@pytest.mark.parametrize("element", ["hex20", "hex8"])
def test_interface_faces_point_out_of_their_part(element):
    mesh = swept(wrapped(2, 3), [1, 3], element)
    (interface,) = mesh.interfaces

    for part, outward in (("core", 1), ("sheet", -1)):
        faces = mesh.nodes[interface.sides[part]]
        normals = np.cross(faces[:, 1] - faces[:, 0], faces[:, 3] - faces[:, 0])
        assert (outward * (normals * faces[:, 0]).sum(axis=1) > 0).all()
        assert np.linalg.norm(normals, axis=1).sum() == pytest.approx(2 * (40 + 60) * 4)
        assert np.isin(interface.sides[part], mesh.part_nodes[part]).all()
        if element == "hex20":
            assert_allclose(faces[:, 4:], (faces[:, :4] + faces[:, [1, 2, 3, 0]]) / 2, atol=1e-10)
