import numpy as np
import pytest
from pytest import approx

from columnfe.cells.boxes import HEX8, HEX20, QUAD4, QUAD8

pytestmark = pytest.mark.parametrize("cell", [QUAD4, QUAD8, HEX8, HEX20], ids=lambda cell: cell.vtk_type)


def test_each_function_is_one_at_its_own_node_alone(cell):
    assert cell.shape_functions(cell.nodes)[0] == approx(np.eye(cell.node_count))


def test_the_derivatives_are_those_of_the_values(cell):
    point = np.array([0.3, -0.7, 0.1])[: cell.nodes.shape[1]]
    ahead, behind = (cell.shape_functions(point + step * np.eye(len(point)))[0] for step in (1e-6, -1e-6))
    assert cell.shape_functions(point)[1] == approx((ahead - behind) / 2e-6, abs=1e-8)


def test_three_points_integrate_a_fourth_power(cell):
    rule = cell.rule(3)
    assert rule.weights @ rule.points[:, 0] ** 4 == approx(2 ** cell.nodes.shape[1] / 5)


def test_vtk_has_the_same_nodes_and_faces(cell):
    from meshio._vtk_common import meshio_to_vtk_type
    from vtkmodules.vtkCommonDataModel import vtkGenericCell

    theirs, dimension = vtkGenericCell(), cell.nodes.shape[1]
    theirs.SetCellType(meshio_to_vtk_type[cell.vtk_type])
    for node, natural in enumerate(cell.nodes):
        weights = [0.0] * cell.node_count
        theirs.InterpolateFunctions([*(natural + 1) / 2, 0][:3], weights)
        assert weights[node] == approx(1)
        theirs.GetPointIds().SetId(node, node)
    sides = map(theirs.GetFace if dimension == 3 else theirs.GetEdge, range(len(cell.faces)))
    found = [sorted(map(each.GetPointId, range(each.GetNumberOfPoints()))) for each in sides]
    assert sorted(found) == sorted(np.sort(cell.faces).tolist())
