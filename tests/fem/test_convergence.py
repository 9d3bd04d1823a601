"""Rates of convergence to Kelvin's solution for a point force outside the mesh.

Source: Love, A Treatise on the Mathematical Theory of Elasticity, article 130.
"""

import numpy as np
import pytest

from columnfe.fem.body import elastic_body
from columnfe.fem.elements import ELEMENTS
from columnfe.fem.model import Model
from tests.support.grids import ALL_ELEMENTS, grid, on_bounding_box, order_of
from tests.support.loading import fixed, solve
from tests.support.materials import isotropic

RATIO = 0.3
SOURCE, FORCE = np.array([-1.0, -0.8, -0.6]), np.array([1.0, -2.0, 3.0])


def kelvin(points):
    """The displacements, but for a constant factor."""
    rays = points - SOURCE
    distances = np.sqrt((rays**2).sum(axis=-1, keepdims=True))
    return (3 - 4 * RATIO) * FORCE / distances + rays * (rays @ FORCE)[..., None] / distances**3


def kelvin_stress(points):
    slopes = [kelvin(points + 1e-30j * step).imag / 1e-30 for step in np.eye(3)]  # by a complex step
    normal = [slopes[axis][..., axis] for axis in range(3)]
    shear = [slopes[i][..., j] + slopes[j][..., i] for i, j in ((0, 1), (1, 2), (0, 2))]
    return np.stack(normal + shear, axis=-1) @ isotropic(1, RATIO)


def wavy(points):
    return points + 0.2 * points * (1 - points) * np.cos(2 * points[:, [1, 2, 0]])


def errors(element, count):
    """The root-mean-square errors of the displacement, and of the stress at the integration points."""
    mesh = grid(element, (count,) * 3, wavy)
    surface, elements = on_bounding_box(mesh), mesh.blocks[0].elements
    support = fixed(surface, "xyz", kelvin(mesh.nodes[surface]))
    answer = solve(Model(elastic_body(mesh, {"solid": isotropic(1, RATIO)}), boundaries=(support,)))

    sampling = ELEMENTS["hex20" if order_of(element) == 2 else element].rule.values
    displacement = sampling @ answer.displacements[elements] - kelvin(sampling @ mesh.nodes[elements])
    points = ELEMENTS[element].rule.values @ mesh.nodes[elements]
    stress = answer.stresses[0].reshape(*points.shape[:2], 6) - kelvin_stress(points)
    return np.sqrt([np.mean(displacement**2), np.mean(stress**2)])


@pytest.mark.parametrize("element", ALL_ELEMENTS)
def test_errors_fall_at_the_rates_of_the_interpolation(element):
    displacement_rate, stress_rate = np.log2(errors(element, 4) / errors(element, 8))

    # The rates are p + 1 and p in the limit. The margin is for meshes this far from it.
    assert displacement_rate > order_of(element) + 1 - 0.15
    assert stress_rate > order_of(element) - 0.15
