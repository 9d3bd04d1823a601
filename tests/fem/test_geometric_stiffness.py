"""The geometric stiffness, against the work of a rigid rotation.

A rotation t moves a point p by t x (t x p) / 2 to second order. A body in equilibrium under forces f of
fixed direction therefore has t . Kg t = sum of (f . p)(t . t) - (f . t)(p . t), whatever its stresses.
"""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from columnfe.fem.geometric_stiffness import GeometricStiffness
from columnfe.fem.model import Model
from tests.support.grids import ALL_ELEMENTS, distorted_cube, nodes_at
from tests.support.loading import fixed, solve
from tests.support.materials import anisotropic
from tests.support.swept import column, one_face, one_material, swept, timber_and_metal, wrapped


def assert_rotations_do_the_work_of_theory(model):
    answer, nodes = solve(model), model.body.mesh.nodes
    points = [*nodes, *(plate.point for plate in model.rigid_bodies)]
    forces = [
        *answer.reactions[: model.nodal_size].reshape(-1, 3),
        *answer.reactions[model.nodal_size :].reshape(-1, 6)[:, :3],
    ]
    if model.nodal_forces is not None:
        points, forces = [*points, *nodes], [*forces, *model.nodal_forces]
    for load in model.rigid_body_loads:
        points.append(model.rigid_bodies[load.rigid_body].point + load.offset)
        forces.append(load.force)
    products = np.transpose(forces) @ np.array(points)
    expected = np.zeros((6, 6))  # translations do no such work
    expected[3:, 3:] = np.trace(products) * np.eye(3) - (products + products.T) / 2

    motions = model.rigid_motions(np.arange(model.size), np.array([1.0, 2.0, 3.0]))
    found = motions.T @ GeometricStiffness(model, answer.vector).times(motions)

    assert_allclose(found, expected, atol=1e-8 * abs(expected).max())


@pytest.mark.parametrize("element", ALL_ELEMENTS)
def test_distorted_body_under_nodal_forces(element):
    mesh = distorted_cube(element)
    forces = np.random.default_rng(6).uniform(-1, 2, mesh.nodes.shape)
    boundaries = (fixed(nodes_at(mesh, z=0)),)

    assert_rotations_do_the_work_of_theory(
        Model(one_material(mesh, anisotropic()), (), boundaries, (), forces)
    )


@pytest.mark.parametrize("element", ALL_ELEMENTS)
@pytest.mark.parametrize("sheet", [2, 3], ids=["shared nodes", "tied"])
def test_column_between_plates_with_a_load_off_the_reference_point(element, sheet):
    body = timber_and_metal(swept(wrapped(2, sheet), [20, 50, 30], element))

    assert_rotations_do_the_work_of_theory(column(body, force=(100, -200, -1000), offset=(5, 8, 12)))


@pytest.mark.parametrize("element", ["hex20r", "hex8i"])
def test_column_with_loads_on_the_nodes_of_its_plates(element):
    body = timber_and_metal(swept(wrapped(2, 3), [20, 50, 30], element))
    forces = np.random.default_rng(7).uniform(-1, 2, body.mesh.nodes.shape)

    assert_rotations_do_the_work_of_theory(replace(column(body), nodal_forces=forces))


@pytest.mark.parametrize("element", ["hex20r", "hex8i"])
@pytest.mark.parametrize("bears_on", ["core", "sheet"])
@pytest.mark.parametrize("sheet", [2, 3], ids=["shared nodes", "tied"])
def test_plate_that_bears_on_one_part(element, bears_on, sheet):
    """Where the other part is tied to this one, its forces reach the plate through the tie."""
    body = timber_and_metal(swept(one_face(2, sheet), [20, 50, 30], element))

    assert_rotations_do_the_work_of_theory(column(body, bears_on=bears_on))


def test_plate_that_is_held_through_its_nodes():
    body = timber_and_metal(swept(wrapped(2, 2), [20, 50, 30], "hex8i"))
    model = column(body, force=(100, -200, -1000))
    corners = np.concatenate(
        [nodes_at(body.mesh, x=x, y=y, z=0) for x, y in ((-25, -35), (25, -35), (25, 35))]
    )

    assert_rotations_do_the_work_of_theory(replace(model, boundaries=(fixed(corners),)))
