"""Irons's patch test: a distorted mesh of a fully anisotropic solid carries a uniform stress exactly."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from columnfe.fem.body import elastic_body
from columnfe.fem.model import Model
from tests.support.grids import ALL_ELEMENTS, distorted_cube, on_bounding_box
from tests.support.loading import determinate_supports, fixed, solve, uniform_stress_forces
from tests.support.materials import anisotropic, strain_tensor

STRESS = np.array([3.0, -2.0, 5.0, 1.0, -4.0, 2.5])
SPIN = 1e-3 * np.array([[0, -3, 2], [3, 0, -1], [-2, 1, 0]])
# Eight points cannot integrate the gradients of a curved element, so hex20r is exact on straight edges only.
MESHES = pytest.mark.parametrize(
    ("element", "curved"), [*((element, False) for element in ALL_ELEMENTS), ("hex20", True)]
)


@MESHES
def test_linear_displacement_of_the_surface_fills_the_inside(element, curved):
    mesh = distorted_cube(element, curved=curved)
    exact = mesh.nodes @ (strain_tensor(anisotropic(), STRESS) + SPIN).T + [0.01, 0.02, -0.03]
    surface = on_bounding_box(mesh)

    answer = solve(
        Model(
            elastic_body(mesh, {"solid": anisotropic()}), boundaries=(fixed(surface, "xyz", exact[surface]),)
        )
    )

    assert_allclose(answer.displacements, exact, rtol=0, atol=1e-12)
    assert_allclose(answer.all_stresses() - STRESS, 0, atol=1e-9)
    assert_allclose(answer.reactions, uniform_stress_forces(mesh, STRESS).ravel(), atol=1e-10)


@MESHES
def test_uniform_tractions_give_uniform_stress(element, curved):
    mesh = distorted_cube(element, curved=curved)
    body, forces = elastic_body(mesh, {"solid": anisotropic()}), uniform_stress_forces(mesh, STRESS)

    answer = solve(Model(body, boundaries=determinate_supports(mesh), nodal_forces=forces))

    assert_allclose(answer.all_stresses() - STRESS, 0, atol=1e-8)
    assert_allclose(answer.reactions, 0, atol=1e-10)
    gradient = np.linalg.lstsq(mesh.nodes, answer.displacements)[0]
    assert_allclose((gradient + gradient.T) / 2, strain_tensor(anisotropic(), STRESS), atol=1e-12)
