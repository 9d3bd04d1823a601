"""A model that can move without strain is refused, with the motion named."""

from dataclasses import replace

import numpy as np
import pytest

from columnfe.errors import ColumnfeError, InputError
from columnfe.fem.model import Model
from columnfe.fem.rigid_bodies import RigidBody
from columnfe.meshing.mesh import Block, Mesh
from tests.support.grids import box, grid, nodes_at
from tests.support.loading import fixed, solve
from tests.support.materials import isotropic
from tests.support.swept import column, one_material, swept, timber_and_metal, wrapped

METAL = isotropic(70e3, 0.33)


def complaint(model, solver="direct"):
    """The subject of the refusal, and the motions that it names."""
    with pytest.raises(InputError, match="the model is a mechanism: ") as caught:
        solve(model, solver)
    subject, motions = str(caught.value).split("mechanism: ")[1].split(".")[0].split(" is free to ")
    return subject, set(motions.split(" and "))


@pytest.mark.parametrize("size", [1e-3, 1, 1e4])
@pytest.mark.parametrize(
    ("where", "axes", "motions"),
    [
        ({"z": 0}, "z", {"move along x", "move along y", "rotate about z"}),
        ({"z": 0}, "xy", {"move along z", "rotate about x", "rotate about y"}),
        ({"x": 0, "z": 0}, "xyz", {"rotate about y"}),
        ({"x": 0, "y": 0, "z": 0}, "xyz", {"rotate about x", "rotate about y", "rotate about z"}),
        ({"y": 0}, "yz", {"move along x"}),
    ],
)
def test_free_motions_of_a_block_are_named(size, where, axes, motions):
    mesh = box("hex8", (2, 2, 2), size * np.array([1.1, 2.3, 3.7]))
    model = Model(one_material(mesh, METAL), boundaries=(fixed(nodes_at(mesh, **where), axes),))

    assert complaint(model) == ("'solid'", motions)


def test_a_body_without_supports_has_all_six():
    _, motions = complaint(Model(one_material(box("hex20", (1, 1, 1), (1, 1, 1)), METAL)))

    assert motions == {f"{verb} {axis}" for verb in ("move along", "rotate about") for axis in "xyz"}


@pytest.mark.parametrize("solver", ["direct", "layered"])
@pytest.mark.parametrize(
    ("base", "top", "motions"),
    [
        ((0, 1, 2, 5), (), {"rotate about x", "rotate about y"}),
        ((0, 1, 2), (0, 1), {"rotate about z"}),
        ((0, 1, 5), (0, 1), {"move along z"}),
    ],
)
def test_free_motions_of_a_tied_column_between_plates_are_named(solver, base, top, motions):
    body = timber_and_metal(swept(wrapped(2, 3), [1000] * 4, "hex20r"))

    subject, found = complaint(column(body, base, top), solver)

    assert set(subject.split(" with ")) == {"'core'", "'sheet'"}
    assert found == motions


def test_the_loose_part_is_the_one_named():
    cube = box("hex8", (1, 1, 1), (1, 1, 1))
    connectivity = cube.blocks[0].connectivity
    blocks = (Block("post", "hex8", connectivity), Block("cap", "hex8", connectivity + 8))
    mesh = Mesh(np.vstack([cube.nodes, cube.nodes + np.array([0, 0, 1])]), blocks)

    subject, motions = complaint(Model(one_material(mesh, METAL), boundaries=(fixed(nodes_at(mesh, z=0)),)))

    assert (subject, len(motions)) == ("'cap'", 6)


def test_a_plate_on_one_line_of_nodes_is_named():
    mesh = box("hex8", (2, 2, 2), (2, 2, 2))
    plate = RigidBody("top", np.array([1.0, 1, 2]), nodes_at(mesh, y=0, z=2))
    model = Model(one_material(mesh, METAL), (plate,), (fixed(nodes_at(mesh, z=0)),))

    assert complaint(model) == ("the top plate", {"rotate about x"})


@pytest.mark.parametrize("element", ["hex20", "hex8i"])
def test_a_hinge_inside_the_mesh_is_refused_even_without_a_load(element):
    full = grid(element, (2, 1, 2), np.copy, lambda i, _j, k: "kept" if i == k else "cut")
    (kept,) = (block for block in full.blocks if block.part == "kept")
    used, connectivity = np.unique(kept.connectivity, return_inverse=True)
    mesh = Mesh(
        full.nodes[used], (replace(kept, connectivity=connectivity.reshape(kept.connectivity.shape)),)
    )

    with pytest.raises(ColumnfeError, match=r"mechanism|singular"):
        solve(Model(one_material(mesh, METAL), boundaries=(fixed(nodes_at(mesh, z=0)),)))


def test_a_node_that_belongs_to_no_element_is_pointed_out():
    cube = box("hex8", (1, 1, 1), (1, 1, 1))
    mesh = replace(cube, nodes=np.vstack([cube.nodes, [5, 6, 7]]))

    with pytest.raises(InputError, match=r"node at \(5, 6, 7\)"):
        solve(Model(one_material(mesh, METAL), boundaries=(fixed(nodes_at(mesh, z=0)),)))
