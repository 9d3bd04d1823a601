import numpy as np
import pytest

import columnfe as cf
from columnfe.capacity.section.transformed import TransformedSection

CORE, SHEET = cf.Material(E=100, nu=0.25), cf.Material(E=70000, nu=0.3)


def test_an_angle_of_sheets_by_the_parallel_axis_theorem():
    section = cf.Laminated(width=40, depth=60, core=CORE, laminate=SHEET, thickness=4, faces=["x+", "y+"])
    # Modulus, width, depth and centre of the core, the sheet with the corner, and the other sheet.
    pieces = [(100, 40, 60, (0, 0)), (70000, 4, 64, (22, 2)), (70000, 40, 4, (0, 32))]
    axial = sum(e * b * d for e, b, d, _ in pieces)
    centroid = sum(e * b * d * np.array(centre) for e, b, d, centre in pieces) / axial
    bending = sum(
        e * b * d * (np.diag([b**2, d**2]) / 12 + np.outer(centre - centroid, centre - centroid))
        for e, b, d, centre in pieces
    )
    found = TransformedSection(section)
    assert found.axial_stiffness == pytest.approx(axial)
    assert found.centroid == pytest.approx(centroid)
    assert found.bending_stiffness == pytest.approx(bending)
    assert sum(found.part_forces(7, np.array([3, -9])).values()) == pytest.approx(7)


@pytest.mark.parametrize("direction", np.eye(2))
def test_a_rectangle_has_five_sixths_of_its_area_in_shear(direction):
    found = TransformedSection(cf.Solid(width=40, depth=60, core=CORE)).shear_stiffness(direction)
    assert found == pytest.approx(5 / 6 * 40 * 2400, rel=1e-5)


def test_a_sandwich_has_the_shear_stiffness_of_its_core():
    soft = cf.Material(E=0.1, nu=0.25)
    section = cf.Laminated(width=40, depth=60, core=soft, laminate=SHEET, thickness=0.5)
    # Allen's G b d^2 / c, with d between the centres of the faces.
    assert TransformedSection(section).shear_stiffness(np.array([1, 0])) == pytest.approx(
        0.04 * 60 * 40.5**2 / 40, rel=1e-3
    )
