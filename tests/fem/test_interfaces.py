"""Stress on either side of an interface, and the tractions across it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from columnfe.fem.body import elastic_body
from columnfe.fem.model import Model
from columnfe.fem.tractions import InterfaceRecovery
from tests.support.grids import ALL_ELEMENTS, BENDING_ELEMENTS, on_bounding_box
from tests.support.loading import determinate_supports, solve, uniform_stress_forces
from tests.support.materials import anisotropic, isotropic, tensor
from tests.support.swept import DEPTH, WIDTH, column, one_material, rectangle, swept, two_faces, wrapped

STRESS = np.array([3.0, -2.0, 5.0, 1.0, -4.0, 2.5])
THREE_PARTS = [
    rectangle("core", (0, 20), (0, 30), 2, 2),
    rectangle("flange", (20, 30), (0, 30), 1, 2),
    rectangle("web", (0, 20), (30, 40), 2, 1),
    rectangle("web", (20, 30), (30, 40), 1, 1),
]


def tractions(body, interface, answer, loaded_nodes):
    loaded = np.isin(np.arange(len(body.mesh.nodes)), loaded_nodes)
    return InterfaceRecovery(body, interface, loaded).tractions(answer.stresses, answer.nodal)


@pytest.mark.parametrize("element", ALL_ELEMENTS)
@pytest.mark.parametrize("sheet", [2, 3], ids=["shared nodes", "tied"])
def test_each_part_keeps_its_own_stress(element, sheet):
    """Parts of one Poisson ratio of zero, between plates, share their strain and nothing else."""
    mesh = swept(wrapped(2, sheet), [20, 30], element)
    moduli = {"core": 1e4, "sheet": 2e5}
    rigidity = moduli["core"] * 40 * 60 + moduli["sheet"] * (50 * 70 - 40 * 60)

    answer = solve(
        column(elastic_body(mesh, {part: isotropic(modulus, 0) for part, modulus in moduli.items()}))
    )

    for part, modulus in moduli.items():
        assert answer.nodal[part].shape == (len(mesh.part_nodes[part]), 6)
        assert_allclose(answer.nodal[part] + 1000 * modulus / rigidity * np.eye(6)[2], 0, atol=1e-8)


@pytest.mark.parametrize("element", ALL_ELEMENTS)
@pytest.mark.parametrize(
    "patches",
    [two_faces(3, 3), two_faces(2, 5), wrapped(2, 3), wrapped(3, 2), THREE_PARTS],
    ids=["shared nodes", "tied", "finer wrap", "coarser wrap", "three parts meet"],
)
def test_tractions_of_a_uniform_stress_are_exact(element, patches):
    mesh = swept(patches, [10, 25, 17], element)
    body, forces = one_material(mesh, anisotropic()), uniform_stress_forces(mesh, STRESS)
    answer = solve(Model(body, boundaries=determinate_supports(mesh), nodal_forces=forces))

    assert mesh.interfaces
    for interface in mesh.interfaces:
        found = tractions(body, interface, answer, on_bounding_box(mesh))

        axes = np.ptp(mesh.nodes[found.faces], axis=1).argmin(axis=1)  # of each face's normal
        peel = np.diag(tensor(STRESS))[axes]
        shear = np.sqrt((tensor(STRESS)[axes] ** 2).sum(axis=1) - peel**2)
        assert_allclose(found.peel - peel[:, None], 0, atol=1e-6)
        assert_allclose(found.shear - shear[:, None], 0, atol=1e-6)


def under_a_thin_sheet(element, core, sheet):
    """(faces, 4 or 8) shear and peel in the middle of a cantilever, over Jourawski's V Q / (I b).

    The formula, for the transformed section, is exact for a Poisson ratio of zero.
    """
    thickness, ratio, force, length = 0.5, 7, 100, 800
    half, ys = WIDTH / 2, (-DEPTH / 2, DEPTH / 2)
    patches = [
        rectangle("sheet", (-half - thickness, -half), ys, 1, sheet),
        rectangle("core", (-half, half), ys, 2, core),
        rectangle("sheet", (half, half + thickness), ys, 1, sheet),
    ]
    mesh = swept(patches, [length / 32] * 32, element)
    body = elastic_body(mesh, {"core": isotropic(1e4, 0), "sheet": isotropic(ratio * 1e4, 0)})
    answer = solve(column(body, force=(force, 0, 0)), "layered")

    ends = np.concatenate([mesh.sweep.plane(0), mesh.sweep.plane(-1)])
    found = tractions(body, mesh.interfaces[0], answer, ends)

    first_moment = ratio * DEPTH * thickness * (half + thickness / 2)
    inertia = DEPTH * (WIDTH**3 + ratio * ((WIDTH + 2 * thickness) ** 3 - WIDTH**3)) / 12
    expected = force * first_moment / (inertia * DEPTH)
    middle = abs(mesh.nodes[found.faces, 2].mean(axis=1) - length / 2) < length / 8
    return found.shear[middle] / expected, found.peel[middle] / expected


@pytest.mark.parametrize("element", BENDING_ELEMENTS)
@pytest.mark.parametrize(("core", "sheet"), [(2, 2), (2, 3), (3, 2)])
def test_mean_shear_on_each_face_under_a_thin_sheet_is_jourawskis(element, core, sheet):
    shear, _ = under_a_thin_sheet(element, core, sheet)

    shares = np.full(4, 1 / 4) if shear.shape[1] == 4 else np.repeat([-1 / 12, 1 / 3], 4)
    assert_allclose(shear @ shares, 1, atol=0.001)


@pytest.mark.parametrize("element", BENDING_ELEMENTS)
def test_nodal_shear_under_a_thin_sheet_is_jourawskis(element):
    """These are the values whose largest is reported, so they must not ripple about the mean."""
    shear, peel = under_a_thin_sheet(element, 2, 3)

    assert_allclose(shear, 1, atol=0.001)
    # In linear elements the plates' disturbance alternates from layer to layer, and dies out slowly.
    assert_allclose(peel, 0, atol=0.005 if element == "hex8i" else 0.001)
