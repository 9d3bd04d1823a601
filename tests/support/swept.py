"""Small swept meshes of rectangular patches, and columns made of them."""

from itertools import pairwise

import numpy as np

from columnfe.fem.body import elastic_body
from columnfe.fem.model import BoundaryCondition, Model
from columnfe.fem.rigid_bodies import RigidBody, RigidBodyLoad
from columnfe.meshing.section import DividedPatch, Division, mesh_section
from columnfe.meshing.sweep import sweep_section
from columnfe.models.sections import Patch
from tests.support.grids import order_of
from tests.support.materials import isotropic, timber

WIDTH, DEPTH, SHEET = 40.0, 60.0, 5.0


def rectangle(part, xs, ys, along_x, along_y):
    """A patch between two x and two y. Each division is a count or a `Division`."""
    (left, right), (front, back) = xs, ys
    corners = ((left, front), (right, front), (right, back), (left, back))
    divisions = tuple(each if isinstance(each, Division) else Division(each) for each in (along_x, along_y))
    return DividedPatch(Patch(part, corners), divisions)


def two_faces(core, sheet, across=2):
    """A core with a sheet on each x face. `core` and `sheet` divide their common edges."""
    ys, half = (-DEPTH / 2, DEPTH / 2), WIDTH / 2
    return [
        rectangle("sheet", (-half - SHEET, -half), ys, 1, sheet),
        rectangle("core", (-half, half), ys, across, core),
        rectangle("sheet", (half, half + SHEET), ys, 1, sheet),
    ]


def one_face(core, sheet):
    return two_faces(core, sheet)[1:]


def wrapped(core, sheet):
    """A core with a sheet on all four faces and round its corners."""
    xs, ys = ((-size / 2 - SHEET, -size / 2, size / 2, size / 2 + SHEET) for size in (WIDTH, DEPTH))
    return [
        rectangle("core", x, y, core, core)
        if i == j == 1
        else rectangle("sheet", x, y, sheet if i == 1 else 1, sheet if j == 1 else 1)
        for i, x in enumerate(pairwise(xs))
        for j, y in enumerate(pairwise(ys))
    ]


def swept(patches, heights, element):
    return sweep_section(mesh_section(patches, order_of(element)), np.array(heights, dtype=float), element)


def one_material(mesh, elasticity):
    return elastic_body(mesh, dict.fromkeys(mesh.part_nodes, elasticity))


def timber_and_metal(mesh):
    return elastic_body(mesh, {"core": timber(), "sheet": isotropic(70e3, 0.33)})


def end_plates(mesh, bears_on=None):
    """Plates on both ends, with their reference points on the z axis. The top may touch one part only."""
    base, top = mesh.sweep.plane(0), mesh.sweep.plane(-1)
    if bears_on:
        top = np.intersect1d(top, mesh.part_nodes[bears_on])
    return RigidBody("base", np.zeros(3), base), RigidBody(
        "top", np.array([0, 0, mesh.sweep.planes[-1]]), top
    )


def column(body, base=range(6), top=(), force=(0, 0, -1000), offset=(0, 0, 0), bears_on=None):
    """A body between plates, of which the listed motions are held, with a force on the top one."""
    rigid_bodies = end_plates(body.mesh, bears_on)
    bare = Model(body, rigid_bodies)
    boundaries = tuple(
        BoundaryCondition(plate.name, bare.reference_dofs(index)[list(motions)])
        for index, (plate, motions) in enumerate(zip(rigid_bodies, (base, top), strict=True))
    )
    load = RigidBodyLoad(1, np.array(force, dtype=float), np.array(offset, dtype=float))
    return Model(body, rigid_bodies, boundaries, (load,))
