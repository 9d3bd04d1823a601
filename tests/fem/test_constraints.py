"""Ties, plates and supports that chain, repeat or contradict each other, and their reactions."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.spatial.transform import Rotation

from columnfe.errors import InputError
from columnfe.fem.constraints import Constraints
from columnfe.fem.model import BoundaryCondition, Model
from columnfe.fem.rigid_bodies import RigidBody, RigidBodyLoad
from columnfe.meshing.mesh import Ties
from tests.support.grids import ALL_ELEMENTS, box, distorted_cube, nodes_at, on_bounding_box
from tests.support.loading import fixed, resultant, solve
from tests.support.materials import anisotropic, strain_tensor
from tests.support.swept import column, one_material, swept, timber_and_metal, two_faces, wrapped


def block(sizes=(3, 2, 4)):
    return one_material(box("hex8", (3, 3, 2), sizes), anisotropic())


def plate_at(mesh, z, name="top"):
    return RigidBody(name, np.array([0.7, 0.9, z]), nodes_at(mesh, z=z))


def tied(pairs):
    """A block in which the first node of each pair follows the second."""
    mesh = block().mesh
    followers, leaders = np.array(pairs).T
    weights = sparse.eye_array(len(mesh.nodes), format="csr")[leaders]
    return one_material(replace(mesh, ties=Ties(followers, weights)), anisotropic())


def test_a_chain_of_ties_carries_a_prescribed_value_from_any_link():
    body = tied([(node, node + 1) for node in range(10)])
    for node in (0, 4, 10):
        constraints = Constraints(Model(body, boundaries=(fixed([node], "xyz", [1, 2, 3]),)))

        assert len(constraints.free) == body.mesh.nodes.size - 33
        assert_allclose(constraints.offset[:33], [1, 2, 3] * 11)
        assert abs(constraints.basis[:33]).sum() == 0


def test_a_ring_of_ties_drops_its_last_link():
    body = tied([(0, 1), (1, 2), (2, 0)])

    basis = Constraints(Model(body)).basis.toarray()

    assert basis.shape[1] == np.linalg.matrix_rank(basis) == body.mesh.nodes.size - 6
    assert_allclose(basis[3:9], np.vstack([basis[:3]] * 2))


def test_plates_that_share_nodes_move_as_one():
    body = block()
    top = nodes_at(body.mesh, z=4)
    x = body.mesh.nodes[top, 0]
    halves = (
        RigidBody("left", np.array([0.0, 0, 4]), top[x < 2.5]),
        RigidBody("right", np.array([3.0, 2, 5]), top[x > 0.5]),
    )
    boundaries, force = (fixed(nodes_at(body.mesh, z=0)),), np.array([1.0, 2.0, 3.0])
    whole = (RigidBody("whole", halves[1].point, top),)

    found = solve(Model(body, halves, boundaries, (RigidBodyLoad(1, force, np.zeros(3)),)))
    expected = solve(Model(body, whole, boundaries, (RigidBodyLoad(0, force, np.zeros(3)),)))

    assert_allclose(found.displacements, expected.displacements, atol=1e-12)


def test_a_repeated_support_counts_once():
    body = block()
    base, forces = nodes_at(body.mesh, z=0), np.ones(body.mesh.nodes.shape)

    once = solve(Model(body, boundaries=(fixed(base),), nodal_forces=forces))
    twice = solve(
        Model(body, boundaries=(fixed(base[:5], "xz"), fixed(base), fixed(base)), nodal_forces=forces)
    )

    assert_allclose(twice.vector, once.vector, atol=1e-14)
    assert_allclose(twice.reactions, once.reactions, atol=1e-10)


@pytest.mark.parametrize("angle", [0, 10, 30, 45])
def test_a_plate_held_along_a_line_of_its_nodes_still_turns_about_it(angle):
    """Two supports on the line make the hinge. The others repeat them, though only to rounding."""
    square = block(sizes=(3.1, 2.3, 4)).mesh
    line, plate = nodes_at(square, y=0, z=4), plate_at(square, 4)
    turn = Rotation.from_euler("z", angle, degrees=True).as_matrix()
    body = one_material(replace(square, nodes=square.nodes @ turn.T), anisotropic())
    base, load = fixed(nodes_at(square, z=0)), RigidBodyLoad(0, np.array([0, 0, -1000.0]), np.zeros(3))

    found, expected = (
        solve(Model(body, (plate,), (base, fixed(nodes, "z")), (load,))).vector
        for nodes in (line, line[[0, -1]])
    )

    assert_allclose(found, expected, atol=1e-10)


def test_supports_that_turn_a_plate_rigidly_do_not_contradict_it():
    body = block(sizes=(3.1, 2.3, 4))
    plate = plate_at(body.mesh, 4)
    lift = 0.01 * body.mesh.nodes[plate.nodes, :1]  # zero along one edge

    constraints = Constraints(Model(body, (plate,), (fixed(plate.nodes, "z", lift),)))

    assert_allclose(constraints.offset[3 * plate.nodes + 2], lift[:, 0], atol=1e-14)


@pytest.mark.parametrize("element", ["hex20", "hex8"])
@pytest.mark.parametrize("stress", [np.eye(6)[2], np.arange(1.0, 7.0)], ids=["axial", "general"])
def test_a_linear_field_prescribed_across_a_tie_does_not_contradict_it(element, stress):
    mesh = swept(two_faces(core=3, sheet=4), [10, 25, 17], element)
    exact, surface = mesh.nodes @ strain_tensor(anisotropic(), stress), on_bounding_box(mesh)

    answer = solve(
        Model(one_material(mesh, anisotropic()), boundaries=(fixed(surface, "xyz", exact[surface]),))
    )

    assert_allclose(answer.displacements, exact, atol=1e-10)


@pytest.mark.parametrize("element", ["hex20", "hex8"])
def test_a_twist_prescribed_across_a_tie_does_not_contradict_it(element):
    """The twist gives ux = 0 at y = 0, where the tie's weighted sum is zero only to rounding."""
    mesh = swept(two_faces(core=3, sheet=4), [10, 25, 17], element)
    top = nodes_at(mesh, z=52)
    twist = np.cross([0, 0, 0.01], mesh.nodes[top].round(9))

    constraints = Constraints(Model(timber_and_metal(mesh), boundaries=(fixed(top, "xyz", twist),)))

    assert_allclose(constraints.offset.reshape(-1, 3)[top], twist, atol=1e-9)


def test_two_values_for_one_node_are_an_error():
    boundaries = (fixed([0], "y", 0.0, "first"), fixed([0], "y", 1e-3, "second"))

    with pytest.raises(
        InputError, match=r"condition '(first|second)' contradicts.*uy of the node at \(0, 0, 0\)"
    ):
        Constraints(Model(block(), boundaries=boundaries))


def test_supports_that_tear_a_tie_are_an_error():
    with pytest.raises(InputError, match="contradicts"):
        Constraints(Model(tied([(0, 1), (1, 2)]), boundaries=(fixed([0], "x", 0.0), fixed([2], "x", 1e-3))))


def test_supports_that_bend_a_plate_are_an_error():
    body = block()
    plate = plate_at(body.mesh, 4)
    dished = 1e-3 * body.mesh.nodes[plate.nodes, :1] ** 2

    with pytest.raises(InputError, match="condition 'dish' contradicts"):
        Constraints(Model(body, (plate,), (fixed(plate.nodes, "z", dished, "dish"),)))


@pytest.mark.parametrize("element", ALL_ELEMENTS)
def test_reactions_balance_loads_that_also_act_on_supported_nodes(element):
    mesh = distorted_cube(element)
    forces = np.random.default_rng(4).uniform(0, 1, mesh.nodes.shape)
    base, side = nodes_at(mesh, z=0), nodes_at(mesh, x=1, z=1)
    boundaries = (fixed(base), fixed(side, "x", 0.01))
    model = Model(one_material(mesh, anisotropic()), boundaries=boundaries, nodal_forces=forces)

    reactions = solve(model).reactions

    assert_allclose(resultant(model, reactions), -resultant(model, forces.ravel()), rtol=1e-9)
    assert not np.delete(reactions, np.concatenate([each.dofs for each in boundaries])).any()


def test_a_load_on_a_held_node_goes_straight_into_its_support():
    body = block()
    forces = np.zeros(body.mesh.nodes.shape)
    forces[0] = 1, 2, 3

    answer = solve(Model(body, boundaries=(fixed(nodes_at(body.mesh, z=0)),), nodal_forces=forces))

    assert not answer.vector.any()
    assert_allclose(answer.reactions, -forces.ravel())


@pytest.mark.parametrize("solver", ["direct", "layered"])
def test_reactions_of_a_pinned_column_follow_from_statics(solver):
    body = timber_and_metal(swept(wrapped(2, 3), [50] * 4, "hex20r"))
    model = column(body, base=(0, 1, 2, 5), top=(0, 1), force=(0, 0, -1000), offset=(6, -4, 0))

    reactions = solve(model, solver).reactions[model.nodal_size :].reshape(2, 6)

    assert_allclose(reactions, [[30, -20, 1000, 0, 0, 0], [-30, 20, 0, 0, 0, 0]], atol=1e-6)


def test_reactions_balance_where_supports_hold_a_plate_through_its_nodes():
    body = block()
    plate = plate_at(body.mesh, 0, "base")
    forces = np.random.default_rng(5).uniform(0, 1, body.mesh.nodes.shape)
    boundaries = (fixed(plate.nodes), BoundaryCondition("twist", Model(body, (plate,)).reference_dofs(0)[5:]))
    model = Model(body, (plate,), boundaries, nodal_forces=forces)

    reactions = solve(model).reactions

    assert_allclose(resultant(model, reactions), -resultant(model, model.forces()), rtol=1e-9)
