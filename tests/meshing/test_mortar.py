"""Ties between parts whose meshes do not match."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from columnfe.errors import InputError
from columnfe.fem.model import Model
from columnfe.meshing.section import Division
from tests.support.grids import ALL_ELEMENTS, BENDING_ELEMENTS, nodes_at
from tests.support.loading import determinate_supports, fixed, resultant, solve, uniform_stress_forces
from tests.support.materials import anisotropic, isotropic, timber
from tests.support.swept import column, one_material, rectangle, swept, timber_and_metal, two_faces, wrapped

UNEQUAL_LAYERS = [10, 25, 17]
SECTIONS = {
    "finer sheets": two_faces(core=2, sheet=4),
    "finer core": two_faces(core=4, sheet=2),
    "counts not nested": two_faces(core=3, sheet=5),
    "one coarse element": two_faces(core=1, sheet=3),
    "one against two": two_faces(core=2, sheet=1),
    "equal counts, graded": two_faces(core=4, sheet=Division(4, 0.3)),
    "wrap, finer sheets": wrapped(core=2, sheet=3),
    "wrap, finer core": wrapped(core=3, sheet=2),
}


def assert_carries_uniform_stress(mesh, stress):
    forces = uniform_stress_forces(mesh, stress)
    model = Model(
        one_material(mesh, anisotropic()), boundaries=determinate_supports(mesh), nodal_forces=forces
    )
    assert_allclose(solve(model).all_stresses() - stress, 0, atol=1e-7)


@pytest.mark.parametrize("element", ALL_ELEMENTS)
@pytest.mark.parametrize("section", SECTIONS)
def test_patch_test_for_each_of_the_six_stresses(element, section):
    mesh = swept(SECTIONS[section], UNEQUAL_LAYERS, element)

    assert len(mesh.ties.dependent)
    for stress in np.eye(6):
        assert_carries_uniform_stress(mesh, stress)


@pytest.mark.parametrize("element", ["hex20", "hex8"])
def test_grading_a_single_element_changes_nothing(element):
    mesh = swept(two_faces(core=1, sheet=Division(1, 0.3)), UNEQUAL_LAYERS, element)

    assert_carries_uniform_stress(mesh, np.ones(6))


@pytest.mark.parametrize("element", ["hex20", "hex8"])
def test_unlike_patches_of_one_part_leave_no_crack(element):
    """They may be tied or refused."""
    patches = [rectangle("core", (0, 20), (0, 30), 2, 2), rectangle("core", (20, 40), (0, 30), 2, 3)]
    try:
        mesh = swept(patches, UNEQUAL_LAYERS, element)
    except InputError as error:
        assert "core" in str(error)
    else:
        assert_carries_uniform_stress(mesh, np.ones(6))


@pytest.mark.parametrize("element", ["hex20", "hex8"])
@pytest.mark.parametrize("patches", [two_faces(3, 3), wrapped(2, 2)], ids=["two faces", "wrap"])
def test_matching_faces_share_their_nodes(element, patches):
    mesh = swept(patches, UNEQUAL_LAYERS, element)
    (interface,) = mesh.interfaces

    assert mesh.ties is None
    assert len(np.unique(mesh.nodes.round(6) + 0.0, axis=0)) == len(mesh.nodes)
    assert set(interface.sides["core"].flat) == set(interface.sides["sheet"].flat)


@pytest.mark.parametrize("element", ["hex20", "hex8"])
@pytest.mark.parametrize("section", SECTIONS)
def test_ties_follow_any_linear_field_and_never_chain(element, section):
    mesh = swept(SECTIONS[section], UNEQUAL_LAYERS, element)
    ties, fields = mesh.ties, np.column_stack([np.ones(len(mesh.nodes)), mesh.nodes])

    assert_allclose(ties.weights @ fields, fields[ties.dependent], atol=1e-9)
    assert len(set(ties.dependent)) == len(ties.dependent)
    assert abs(ties.weights[:, ties.dependent]).sum() == 0


@pytest.mark.parametrize("element", ALL_ELEMENTS)
@pytest.mark.parametrize("solver", ["direct", "layered"])
def test_reactions_balance_loads_on_the_dependent_side(element, solver):
    mesh = swept(wrapped(core=2, sheet=3), UNEQUAL_LAYERS, element)
    forces = np.zeros(mesh.nodes.shape)
    forces[mesh.ties.dependent] = np.random.default_rng(3).uniform(0, 1, (len(mesh.ties.dependent), 3))
    model = Model(timber_and_metal(mesh), boundaries=(fixed(nodes_at(mesh, z=0)),), nodal_forces=forces)

    reactions = solve(model, solver).reactions

    assert_allclose(resultant(model, reactions), -resultant(model, forces.ravel()), rtol=1e-8)


def lamellas(counts, element):
    patches = [
        rectangle(f"lamella {index}", (10 * index - 20, 10 * index - 10), (-30, 30), 1, count)
        for index, count in enumerate(counts)
    ]
    return swept(patches, [50] * 8, element)


@pytest.mark.parametrize("element", BENDING_ELEMENTS)
def test_four_tied_lamellas_deflect_as_one_solid(element):
    solid = swept([rectangle("solid", (-20, 20), (-30, 30), 4, 6)], [50] * 8, element)

    tied, whole = (
        solve(column(one_material(mesh, timber()), force=(100, 200, -1000))).vector[-6:-1]
        for mesh in (lamellas((5, 7, 6, 8), element), solid)
    )

    # The two meshes differ, and so do their own errors. Unglued lamellas would be many times softer.
    assert_allclose(tied, whole, rtol=0.002)


@pytest.mark.parametrize("element", ALL_ELEMENTS)
def test_tie_that_meets_a_plate_keeps_uniform_compression(element):
    mesh = lamellas((2, 3, 5, 4), element)

    answer = solve(column(one_material(mesh, isotropic(1e4, 0)), force=(0, 0, -2400)))

    assert_allclose(answer.all_stresses() + np.eye(6)[2], 0, atol=1e-7)
    assert_allclose(answer.vector[-6:], [0, 0, -400 / 1e4, 0, 0, 0], atol=1e-9)


@pytest.mark.parametrize("element", ALL_ELEMENTS)
@pytest.mark.parametrize("section", ["counts not nested", "wrap, finer sheets", "wrap, finer core"])
def test_tie_that_meets_a_support_keeps_uniform_compression(element, section):
    mesh = swept(SECTIONS[section], UNEQUAL_LAYERS, element)
    base, top = nodes_at(mesh, z=0), nodes_at(mesh, z=52)
    boundaries = (fixed(base), fixed(top, "xyz", [0, 0, -52 / 1e4]))

    answer = solve(Model(one_material(mesh, isotropic(1e4, 0)), boundaries=boundaries))

    assert_allclose(answer.all_stresses() + np.eye(6)[2], 0, atol=1e-7)
    area = np.ptp(mesh.nodes[:, :2], axis=0).prod()
    assert answer.reactions.reshape(-1, 3)[base, 2].sum() == pytest.approx(area, rel=1e-8)
