"""Every back end against dense linear algebra on the same small model."""

from dataclasses import replace

import numpy as np
import pytest
import scipy.linalg
from numpy.testing import assert_allclose

from columnfe.errors import InputError
from columnfe.fem.body import elastic_body
from columnfe.fem.constraints import Constraints
from columnfe.fem.geometric_stiffness import GeometricStiffness
from columnfe.fem.model import Model
from columnfe.solvers.eigen.buckling import solve_buckling
from columnfe.solvers.linear import direct
from columnfe.solvers.linear.choice import factorised
from columnfe.solvers.linear.static import solve_static
from tests.support.grids import ALL_ELEMENTS, distorted_cube, nodes_at
from tests.support.loading import fixed
from tests.support.materials import anisotropic, isotropic, timber
from tests.support.swept import (
    column,
    one_face,
    one_material,
    rectangle,
    swept,
    timber_and_metal,
    two_faces,
    wrapped,
)

LAYERS = [20, 60, 60, 60, 35]
SWEPT_BODIES = {
    "two mirror planes": lambda element: timber_and_metal(swept(two_faces(2, 2), LAYERS, element)),
    "two mirror planes, tied": lambda element: timber_and_metal(swept(wrapped(1, 2), LAYERS, element)),
    "one mirror plane, tied": lambda element: timber_and_metal(swept(one_face(3, 2), LAYERS, element)),
    "material without mirrors": lambda element: one_material(
        swept(two_faces(2, 3), LAYERS, element), anisotropic()
    ),
    "shape without mirrors": lambda element: timber_and_metal(
        swept([*one_face(2, 3), rectangle("sheet", (-20, 20), (30, 38), 3, 1)], LAYERS, element)
    ),
}


def dense_stiffness(model):
    matrix = np.zeros((model.size, model.size))
    for block in model.body.blocks:
        for copies, stiffness in zip(block.block.connectivity, block.stiffness(), strict=True):
            for nodes in copies:
                dofs = (3 * nodes[:, None] + np.arange(3)).ravel()
                matrix[np.ix_(dofs, dofs)] += stiffness
    return matrix


def reduced(matrix, constraints):
    return constraints.basis.T @ matrix @ constraints.basis


def dense_displacements(model):
    constraints, stiffness = Constraints(model), dense_stiffness(model)
    forces = constraints.basis.T @ (model.forces() - stiffness @ constraints.offset)
    return constraints.offset + constraints.basis @ np.linalg.solve(reduced(stiffness, constraints), forces)


def assert_close(found, expected):
    assert_allclose(found, expected, rtol=0, atol=1e-8 * abs(expected).max())


def assert_back_ends_match_dense(model, back_ends, monkeypatch):
    """Check the bare factorisation too, since the static solve's refinement would hide a fault in it."""
    constraints, displacements = Constraints(model), dense_displacements(model)
    loads = np.random.default_rng(8).standard_normal((len(constraints.free), 3))
    responses = np.linalg.solve(reduced(dense_stiffness(model), constraints), loads)
    for name in back_ends:
        monkeypatch.setattr(direct, "band_is_narrow", lambda *_, name=name: name == "banded")
        with factorised(model, "layered" if name == "layered" else "direct") as system:
            assert name == "layered" or system.solver.is_banded == (name == "banded")
            assert_close(system.solver.solve(loads.copy()), responses)
            assert_close(solve_static(system).displacements, displacements)


def with_random_loads(model):
    return replace(model, nodal_forces=np.random.default_rng(9).uniform(-5, 5, model.body.mesh.nodes.shape))


@pytest.mark.parametrize("element", ALL_ELEMENTS)
def test_direct_paths_on_a_distorted_mesh(element, monkeypatch):
    mesh = distorted_cube(element, 3 if element.startswith("hex20") else 5)
    boundaries = (fixed(nodes_at(mesh, z=0)), fixed(nodes_at(mesh, z=1), "x", 0.1))
    model = with_random_loads(Model(one_material(mesh, anisotropic()), boundaries=boundaries))

    assert_back_ends_match_dense(model, ("banded", "superlu"), monkeypatch)


@pytest.mark.parametrize("element", ALL_ELEMENTS)
@pytest.mark.parametrize("body", SWEPT_BODIES)
def test_all_back_ends_between_plates(element, body, monkeypatch):
    model = column(SWEPT_BODIES[body](element), base=(0, 1, 2, 5), top=(0, 1), offset=(3, 4, 0))

    assert_back_ends_match_dense(with_random_loads(model), ("banded", "superlu", "layered"), monkeypatch)


@pytest.mark.parametrize("element", ["hex20", "hex8i"])
@pytest.mark.parametrize("layers", [1, 2, 7])
def test_all_back_ends_with_supports_on_tied_end_faces(element, layers, monkeypatch):
    mesh = swept(two_faces(2, 3), [30] * layers, element)
    boundaries = (fixed(mesh.sweep.plane(0)), fixed(mesh.sweep.plane(-1), "z", -0.01))
    model = with_random_loads(Model(timber_and_metal(mesh), boundaries=boundaries))

    assert_back_ends_match_dense(model, ("banded", "superlu", "layered"), monkeypatch)


def test_layered_solver_refuses_what_it_cannot_solve():
    cube, prism = distorted_cube("hex8"), swept(two_faces(2, 2), LAYERS, "hex8")
    for mesh, height, reason in ((cube, 0, "not one section swept"), (prism, 20, "between the two ends")):
        model = Model(one_material(mesh, timber()), boundaries=(fixed(nodes_at(mesh, z=height)),))
        with pytest.raises(InputError, match=reason), factorised(model, "layered"):
            pass


def buckle(model, solver, count):
    with factorised(model, solver) as system:
        return solve_buckling(system, solve_static(system).displacements, count)


@pytest.mark.parametrize("element", ALL_ELEMENTS)
@pytest.mark.parametrize(
    "patches",
    [one_face(2, 3), [rectangle("core", (-20, 20), (-20, 20), 2, 2)]],
    ids=["tied sheet", "square with equal modes"],
)
def test_buckling_matches_a_dense_eigensolve(element, patches):
    mesh = swept(patches, [50, 150, 150, 150, 100], element)
    body = elastic_body(mesh, {"core": isotropic(1e4, 0.3), "sheet": isotropic(7e4, 0.33)})
    model = column(body, base=(0, 1, 2, 5), top=(0, 1, 5))
    constraints, stiffness = Constraints(model), dense_stiffness(model)
    softening = -GeometricStiffness(model, dense_displacements(model)).times(np.eye(model.size))
    inverses = scipy.linalg.eigvalsh(reduced(softening, constraints), reduced(stiffness, constraints))

    for solver in ("direct", "layered"):
        found = buckle(model, solver, 4)

        assert_allclose(found.factors, 1 / inverses[::-1][:4], rtol=1e-7)
        energies = found.shapes.T @ stiffness @ found.shapes
        assert_allclose(energies / energies[0, 0], np.eye(4), atol=1e-7)
        assert_allclose(
            found.shapes.T @ softening @ found.shapes * found.factors, energies, atol=1e-7 * energies[0, 0]
        )


def column_in_units(element, per_mm):
    """One column, with lengths in a unit of which `per_mm` make a millimetre."""
    patches = [
        divided._replace(
            patch=divided.patch._replace(
                corners=tuple((per_mm * x, per_mm * y) for x, y in divided.patch.corners)
            )
        )
        for divided in wrapped(2, 3)
    ]
    mesh = swept(patches, [per_mm * 200] * 6, element)
    body = elastic_body(mesh, {"core": timber() / per_mm**2, "sheet": isotropic(70e3, 0.33) / per_mm**2})
    return column(body, base=(0, 1, 2, 5), top=(0, 1, 5), offset=(5 * per_mm, 0, 0))


@pytest.mark.parametrize("element", ["hex20r", "hex8i"])
@pytest.mark.parametrize("solver", ["direct", "layered"])
def test_buckling_factors_are_the_same_in_metres_and_millimetres(element, solver):
    metres, millimetres = (
        buckle(column_in_units(element, per_mm), solver, 3).factors for per_mm in (1e-3, 1)
    )

    assert len(metres) == 3
    assert_allclose(metres, millimetres, rtol=1e-7)
