"""Coarse meshes in pure bending, and nearly incompressible material."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from columnfe.fem.body import elastic_body
from columnfe.fem.model import Model
from tests.support.grids import BENDING_ELEMENTS, box, grid, nodes_at
from tests.support.loading import fixed, solve, surface_forces
from tests.support.materials import isotropic, timber


@pytest.mark.parametrize("element", BENDING_ELEMENTS)
@pytest.mark.parametrize("elasticity", [isotropic(70e3, 0.33), timber()], ids=["metal", "timber"])
def test_pure_bending_of_long_elements(element, elasticity):
    """Timoshenko and Goodier, Theory of Elasticity, pure bending of prismatical bars.

    The exact displacements are quadratic and these elements hold their strains, so they do far better
    than the 1 % that is asked of a coarse mesh.
    """
    length, slope = 1000, 0.5  # the stress is slope x
    mesh = box(element, (2, 2, 3), (40, 60, length), origin=(-20, -30, 0))
    boundaries = (
        fixed(nodes_at(mesh, z=0), "z"),
        fixed(nodes_at(mesh, x=0, y=0, z=0), "xy"),
        fixed(nodes_at(mesh, x=20, y=0, z=0), "y"),
    )
    forces = surface_forces(
        mesh, nodes_at(mesh, z=length), lambda points, normals: slope * points[:, :1] * normals
    )

    answer = solve(
        Model(elastic_body(mesh, {"solid": elasticity}), boundaries=boundaries, nodal_forces=forces)
    )

    curvature = slope * np.linalg.inv(elasticity)[2, 2]
    (tip,) = nodes_at(mesh, x=0, y=0, z=length)
    assert answer.displacements[tip, 0] == pytest.approx(-curvature * length**2 / 2, rel=1e-7)
    assert_allclose(answer.nodal["solid"], np.outer(slope * mesh.nodes[:, 0], np.eye(6)[2]), atol=1e-6)


@pytest.mark.parametrize("element", ["hex20r", "hex8i", "hex8"])
@pytest.mark.parametrize("ratio", [0.3, 0.4999])
def test_thick_cylinder_does_not_lock(element, ratio):
    """Lame's cylinder in plane strain under a unit pressure, with MacNeal and Harder's radii."""
    inner, outer, modulus = 3, 9, 1000

    def quarter(points):
        radius, angle = inner * (outer / inner) ** points[:, 0], np.pi / 2 * points[:, 1]
        return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), points[:, 2]])

    mesh = grid(element, (8, 12, 1), quarter)
    bore = np.flatnonzero(np.isclose(np.hypot(*mesh.nodes[:, :2].T), inner))
    boundaries = (
        fixed(range(len(mesh.nodes)), "z"),
        fixed(nodes_at(mesh, x=0), "x"),
        fixed(nodes_at(mesh, y=0), "y"),
    )
    forces = surface_forces(mesh, bore, lambda _, normals: -normals)

    answer = solve(
        Model(elastic_body(mesh, {"solid": isotropic(modulus, ratio)}), (), boundaries, nodal_forces=forces)
    )

    exact = (1 + ratio) * inner / modulus * (outer**2 + (1 - 2 * ratio) * inner**2) / (outer**2 - inner**2)
    assert_allclose(np.hypot(*answer.displacements[bore, :2].T), exact, rtol=0.01)
