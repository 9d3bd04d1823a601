"""Couplings, rigid bodies, equations, transforms and material axes, against closed forms."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

import columnfe as cf
from tests.support.decks import (
    Brick,
    E,
    buckle,
    lines,
    material,
    point_stresses,
    rolled,
    rollers,
    row_of,
    run,
    static,
)

BEAM = Brick("A", (4, 6, 200), (1, 2, 30), "C3D20")
CANTILEVER = BEAM.text() + material(ratio=0) + "*Boundary\nAZ0, ENCASTRE\n"
EA, EI = E * 24, E * 6 * 4**3 / 12
BAR = Brick("A", (2, 3, 10), (1, 1, 2))
COUPLING = "*Coupling, constraint name=c, ref node=900, surface=AZ1\n"
TOPS = {
    "kinematic": COUPLING + "*Kinematic\n",
    "distributing": COUPLING + "*Distributing, weighting method=UNIFORM\n",
    "rigid": "*Rigid Body, ref node=900, tie nset=AZ1\n",
    "pinned": "*Rigid Body, ref node=900, pin nset=AZ1\n",
}


def top(kind, height=200):
    return f"*Node\n900, 2, 3, {height}\n{TOPS[kind]}"


@pytest.mark.parametrize("kind", TOPS)
def test_a_reference_node_passes_force_and_moment(tmp_path, kind):
    result = run(tmp_path, CANTILEVER, top(kind, 230), static("*Cload\n900, 3, -12\n900, 5, 2"))
    row, turn = row_of(result, 900), 2 * 200 / EI
    assert result.static.rotations[row] == pytest.approx([0, turn, 0], abs=1e-9)
    assert result.static.displacements[row] == pytest.approx([turn * 130, 0, -12 * 200 / EA], abs=1e-8)
    assert result.static.reactions["AZ0"].moment == pytest.approx([0, -2, 0], abs=1e-7)


def test_calculixs_rot_node_carries_the_rotations(tmp_path):
    body = "*Node\n900, 2, 3, 200\n901, 0, 0, 0\n*Rigid Body, nset=AZ1, ref node=900, rot node=901\n"
    result = run(
        tmp_path, CANTILEVER, body, static("*Boundary\n901, 2, 2, 0.01\n900, 2\n*Cload\n901, 2, 0.5")
    )
    assert result.static.displacements[row_of(result, 901)] == pytest.approx([0, 0.01, 0], abs=1e-10)
    assert result.static.reactions["node 900"].moment[1] == pytest.approx(0.01 * EI / 200 - 0.5)


@pytest.mark.parametrize("kind", ["kinematic", "distributing"])
def test_a_load_on_a_rigid_extension_buckles_a_cantilever_sooner(tmp_path, kind):
    """A weight at a height a above the free end: k L tan(k L) = L / a."""
    root = brentq(lambda angle: angle * np.tan(angle) - 200 / 50, 0, 1.57)
    result = run(tmp_path, CANTILEVER, top(kind, 250), buckle("*Cload\n900, 3, -1"))
    assert result.buckling.critical_loads[0] == pytest.approx(root**2 * EI / 200**2, rel=1e-3)


def test_a_distributing_coupling_can_be_a_pin(tmp_path):
    base = "*Node\n901, 2, 3, 0\n*Coupling, constraint name=b, ref node=901, surface=AZ0\n*Distributing\n"
    holds = "*Boundary\n901, PINNED\n901, 6\n900, 1, 2\n"
    result = run(
        tmp_path, BEAM.text(), material(), top("distributing"), base, holds, buckle("*Cload\n900, 3, -24")
    )
    assert abs(point_stresses(result) - [0, 0, -1, 0, 0, 0]).max() < 1e-8
    assert result.buckling.critical_loads[0] == pytest.approx(np.pi**2 * EI / 200**2, rel=2e-3)
    assert result.solver == "layered"


def test_weights_fall_with_the_distance_from_the_reference_node(tmp_path):
    bar = Brick("A", (4, 4, 4), (2, 2, 1))
    coupling = f"*Node\n900, 2, 2, 4\n{COUPLING}*Distributing, weighting method=QUADRATIC\n"
    result = run(tmp_path, bar.text(), material(), coupling, static("*Boundary\nA, 1, 3\n*Cload\n900, 3, -8"))
    rows = [row_of(result, bar.at(*at, 4)) for at in ((2, 2), (0, 2), (0, 0))]
    assert result.static.nodal_reactions[rows, 2] == pytest.approx([4, 1, 0], abs=1e-12)  # areas 4, 2 and 1


def test_a_coupling_of_one_direction_leaves_the_others_free(tmp_path):
    coupling = f"*Node\n900, 1, 1.5, 10\n{COUPLING}*Kinematic\n3, 3\n"
    result = run(tmp_path, BAR.text(), material(), coupling, rollers(), static("*Cload\n900, 3, -6"))
    assert abs(point_stresses(result) - [0, 0, -1, 0, 0, 0]).max() < 1e-10
    with pytest.raises(cf.InputError, match="degree of freedom 1 of node 900 would be lost"):
        run(tmp_path, BAR.text(), material(), coupling, rollers(), static("*Cload\n900, 1, 1"))


def test_a_node_of_the_mesh_can_be_the_reference(tmp_path):
    node = BEAM.at(2, 3, 200)
    result = run(
        tmp_path, CANTILEVER, f"*Rigid Body, ref node={node}, nset=AZ1\n", static(f"*Cload\n{node}, 5, 2")
    )
    assert result.static.rotations[row_of(result, node), 1] == pytest.approx(2 * 200 / EI)


def test_rigid_elements_take_no_strain(tmp_path):
    body = "*Node\n900, 1, 1.5, 10\n*Rigid Body, ref node=900, elset=AZ1\n*Boundary\nAZ0, 1, 3\n"
    result = run(tmp_path, BAR.text(), material(ratio=0), body, static("*Cload\n900, 3, -6"))
    assert result.static.shortening == pytest.approx(5 / E)


def test_equations_chain_in_any_order(tmp_path):
    a, b, c, d = (BAR.at(x, y, 10) for x in (0, 2) for y in (0, 3))
    chain = [(b, c, -1), (d, 900, -1), (a, b, -1), (c, d, -1), (900, 901, -0.5)]
    equations = "*Equation\n" + "".join(
        f"2\n{one}, 3, 1., {other}, 3, {share}\n" for one, other, share in chain
    )
    lever = "*Node\n900, 0, 0, 0\n901, 0, 0, 0\n"
    result = run(tmp_path, BAR.text(), material(), lever, equations, rollers(), static("*Cload\n901, 3, -3"))
    assert abs(point_stresses(result) - [0, 0, -1, 0, 0, 0]).max() < 1e-10
    assert result.static.displacements[row_of(result, 901), 2] == pytest.approx(-2 * 10 / E)
    assert result.static.reactions["*Equation"].force[2] == pytest.approx(-3)


def test_an_equation_that_contradicts_the_supports_is_an_error(tmp_path):
    a, b = BAR.at(0, 0, 10), BAR.at(2, 0, 10)
    step = static(f"*Boundary\n{a}, 3, 3, 1\n{b}, 3, 3, 2")
    with pytest.raises(cf.InputError, match="contradicts"):
        run(tmp_path, BAR.text(), material(), f"*Equation\n2\n{a}, 3, 1, {b}, 3, -1\n", rollers(), step)


def test_supports_and_loads_act_in_transformed_axes(tmp_path):
    turn = Rotation.from_rotvec([0.3, -0.8, 0.5]).as_matrix()
    bar = Brick("A", (2, 3, 10), (1, 1, 2), warp=lambda points: points @ turn.T)
    axes = "*Transform, nset=A\n" + lines([turn.T[:2].ravel()])
    result = run(tmp_path, bar.text(), material(), axes, rollers(), static("*Cload\nAZ1, 3, -1.5"))
    assert result.static.displacements @ turn == pytest.approx(BAR.points * [0.25, 0.25, -1] / E, abs=1e-12)
    assert result.static.reactions["AZ0"].force == pytest.approx(6 * turn[:, 2])
    assert result.static.axial_force == pytest.approx(6)
    assert result.axis == pytest.approx(turn[:, 2])


def test_a_cylindrically_orthotropic_tube_matches_lekhnitskii(tmp_path):
    """Radial stress goes as r^(k - 1) and r^(-k - 1), where k^2 is the hoop modulus over the radial one."""
    tube = Brick("A", (5, 0.2, 1), (20, 2, 1), "C3D20", (5, 0, 0), warp=rolled)
    timber = "*Material, name=M\n*Elastic, type=ENGINEERING CONSTANTS\n100, 400, 900, 0, 0, 0, 50, 50\n50,\n"
    axes = "*Orientation, name=rings, system=CYLINDRICAL\n0, 0, 0, 0, 0, 1\n3, 0.\n"
    holds = "*Transform, nset=A, type=C\n0, 0, 0, 0, 0, 1\n*Boundary\nAY0, 2\nAY1, 2\nAZ0, 3\n"
    result = run(tmp_path, tube.text("M", "rings"), timber, axes, holds, static("*Dsload\nAX0, P, 1"))
    part, scale = result.static.parts["A"], 0.5**3 / (1 - 0.5**4)
    share = np.hypot(*result.mesh.nodes[part.nodes, :2].T) / 10
    assert part.grain_stress[:, 0] == pytest.approx(scale * (share - share**-3), abs=0.015)
    assert part.grain_stress[:, 1] == pytest.approx(2 * scale * (share + share**-3), rel=5e-3)


CONSTANTS = (900, 200, 100, 0.3, 0.4, 0.45, 80, 60, 20)


def compliance():
    """In a deck's order: 11, 22, 33, 12, 13, 23."""
    matrix = np.diag(1 / np.array(CONSTANTS)[[0, 1, 2, 6, 7, 8]])
    for (row, column), ratio in zip(((0, 1), (0, 2), (1, 2)), CONSTANTS[3:6], strict=True):
        matrix[row, column] = matrix[column, row] = -ratio / CONSTANTS[row]
    return matrix


def elastic(kind):
    stiffness = np.linalg.inv(compliance())
    values = [stiffness[row, column] for column in range(6) for row in range(column + 1)]
    if kind != "ANISOTROPIC":
        values = [*values[:6], *np.diag(stiffness)[3:]] if kind == "ORTHOTROPIC" else CONSTANTS
    return f"*Material, name=M\n*Elastic, type={kind}\n" + lines(
        values[at : at + 8] for at in range(0, len(values), 8)
    )


ROTATION = Rotation.from_rotvec([0.4, 0.7, -0.2]).as_matrix()
HALFWAY = Rotation.from_rotvec(-np.radians(30) * ROTATION[1]).as_matrix()
ORIENTATIONS = {
    "points": "*Orientation, name=o\n" + lines([[*ROTATION[0], *(ROTATION[1] + ROTATION[0])]]),
    "turned": "*Orientation, name=o\n" + lines([(ROTATION[:2] @ HALFWAY.T).ravel(), [2, 30]]),
    "distribution": "*Distribution Table, name=t\ncoord3D, coord3D\n"
    "*Distribution, name=d, location=ELEMENT, table=t\n"
    + lines([["", 1, 0, 0, 0, 1, 0], [1, *ROTATION[:2].ravel()], [2, *ROTATION[:2].ravel()]])
    + "*Orientation, name=o, system=RECTANGULAR\nd\n3, 0.\n",
}


@pytest.mark.parametrize(
    ("kind", "orientation"),
    list(zip(("ENGINEERING CONSTANTS", "ORTHOTROPIC", "ANISOTROPIC"), ORIENTATIONS, strict=True)),
)
def test_turned_timber_strains_as_its_constants_say(tmp_path, kind, orientation):
    holds = f"*Boundary\n{BAR.at(0, 0, 0)}, 1, 3\n{BAR.at(2, 0, 0)}, 2, 3\n{BAR.at(0, 3, 0)}, 3\n"
    timber = elastic(kind) + "*Expansion, type=ORTHO\n1e-3, 2e-3, 5e-3\n"
    step = static("*Dsload\nAZ0, P, -1\nAZ1, P, -1\n*Temperature\nA, 2")
    result = run(tmp_path, BAR.text("M", "o"), timber, ORIENTATIONS[orientation], holds, step)
    pairs = (0, 1, 2, 0, 0, 1), (0, 1, 2, 1, 2, 2)
    stress = np.outer(ROTATION[:, 2], ROTATION[:, 2])[pairs]
    strain = np.zeros((3, 3))
    strain[pairs] = (compliance() @ stress + [2e-3, 4e-3, 1e-2, 0, 0, 0]) / 2
    gradient = np.linalg.lstsq(result.mesh.nodes, result.static.displacements)[0]
    assert (gradient + gradient.T) / 2 == pytest.approx(
        ROTATION.T @ (strain + strain.T) @ ROTATION, abs=1e-12
    )
    assert abs(point_stresses(result) - stress[[0, 1, 2, 3, 5, 4]]).max() < 1e-9


def test_a_distribution_gives_each_element_its_own_axes(tmp_path):
    timber = "*Material, name=M\n*Elastic, type=ENGINEERING CONSTANTS\n900, 200, 100, 0, 0, 0, 50, 50\n50\n"
    axes = "*Distribution, name=d, location=ELEMENT\n, 1, 0, 0, 0, 1, 0\n2, 0, 0, 1, 1, 0, 0\n"
    axes += "*Orientation, name=o\nd\n"
    result = run(tmp_path, BAR.text("M", "o"), timber, axes, rollers(), static("*Dsload\nAZ1, P, 1"))
    assert result.static.shortening == pytest.approx(5 / 100 + 5 / 900)
    assert point_stresses(result)[[0, -1], :3] == pytest.approx(np.array([[0, 0, -1], [-1, 0, 0]]), abs=1e-10)
