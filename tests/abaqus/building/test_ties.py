"""Ties and contact between surfaces whose meshes do not match."""

import numpy as np
import pytest

import columnfe as cf
from tests.support.decks import (
    NU,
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

SQUEEZE = "*Boundary\nBX0, 1\nBY0, 2\n*Dsload\nBZ1, P, 5"
UNIFORM = [0, 0, -5, 0, 0, 0]


def stack(lower=(3, 2, 1), upper=(2, 5, 1), kinds=("C3D8", "C3D8"), gap=0.0, warp=None):
    return (
        Brick("A", (6, 4, 2), lower, kinds[0]).text()
        + Brick("B", (6, 4, 2), upper, kinds[1], (0, 0, 2 + gap), 5001, warp).text()
        + material()
    )


def skewed(points):
    x, y, _ = points.T
    return points + np.outer(np.sin(np.pi * x / 6) * np.sin(np.pi * y / 4), [0.4, 0.2, 0])


@pytest.mark.parametrize("pair", ["BZ0, AZ1", "AZ1, BZ0"])
@pytest.mark.parametrize(
    "kinds", [("C3D8", "C3D8I"), ("C3D8R", "C3D8R"), ("C3D20", "C3D20R"), ("C3D8I", "C3D20")], ids="-".join
)
def test_uniform_stress_passes_a_tie_exactly(tmp_path, kinds, pair):
    result = run(tmp_path, stack(kinds=kinds), f"*Tie, name=t\n{pair}\n", rollers(), static(SQUEEZE))
    assert point_stresses(result) == pytest.approx(
        np.broadcast_to(UNIFORM, point_stresses(result).shape), abs=1e-9
    )
    assert result.static.reactions["AZ0"].force[2] == pytest.approx(5 * 24)
    assert not result.warnings


def test_uniform_stress_passes_between_distorted_faces(tmp_path):
    result = run(tmp_path, stack(warp=skewed), "*Tie, name=t\nBZ0, AZ1\n", rollers(), static(SQUEEZE))
    assert abs(point_stresses(result) - UNIFORM).max() < 1e-5


@pytest.mark.parametrize("kind", ["C3D8", "C3D20"])
def test_any_linear_field_passes_four_lamellas_tied_in_a_ring(tmp_path, kind):
    corners = {"A": (0, 0), "B": (2, 0), "C": (2, 2), "D": (0, 2)}
    cells = {"A": (2, 2, 3), "B": (3, 2, 4), "C": (2, 3, 5), "D": (2, 2, 2)}
    bricks = [
        Brick(name, (2, 2, 6), cells[name], kind, (*at, 0), 1 + 1000 * index)
        for index, (name, at) in enumerate(corners.items())
    ]
    gradient = np.array([[1, 2, 3], [-4, 5, 6], [7, -8, 9]]) * 1e-3
    held = [
        (label, dof, dof, repr(float(value)))
        for brick in bricks
        for label, point in zip(brick.labels, brick.points, strict=True)
        if (np.isclose(point, 0) | np.isclose(point, (4, 4, 6))).any()
        for dof, value in enumerate(gradient @ point, 1)
    ]
    ties = "*Tie, name=ring\nAX1, BX0\nBY1, CY0\nCX0, DX1\nDY0, AY1\n"
    result = run(
        tmp_path, *(each.text() for each in bricks), material(), ties, static("*Boundary\n" + lines(held))
    )
    assert result.static.displacements == pytest.approx(result.mesh.nodes @ gradient.T, abs=1e-10)


def lamellas(layers, ties, kind="C3D20R"):
    corners = {"A": (0, 0), "B": (5, 0), "C": (5, 5), "D": (0, 5)}
    text = "".join(
        Brick(name, (5, 5, 300), (2, 2, count), kind, (*at, 0), 1 + 2000 * index).text()
        for index, ((name, at), count) in enumerate(zip(corners.items(), layers, strict=True))
    )
    ends = "".join(f"*Nset, nset=Z{end}\n" + lines([[f"{name}Z{end}" for name in corners]]) for end in (0, 1))
    top = "*Node\n9001, 5, 5, 300\n*Rigid Body, ref node=9001, tie nset=Z1\n"
    return text + material(ratio=0) + ends + top + f"*Tie, name=t\n{ties}\n*Boundary\nZ0, ENCASTRE\n"


@pytest.mark.parametrize(
    ("layers", "ties"),
    [
        ((8, 8, 8, 8), "AX1, BX0\nAY1, DY0\nCY0, BY1\nCX0, DX1"),
        ((7, 8, 9, 11), "AX1, BX0\nAY1, DY0\nCY0, BY1\nCX0, DX1"),
        ((7, 8, 9, 11), "AX1, BX0\nBY1, CY0\nCX0, DX1\nDY0, AY1"),
    ],
)
def test_four_tied_lamellas_buckle_as_one_solid(tmp_path, layers, ties):
    result = run(tmp_path, lamellas(layers, ties), buckle("*Cload\n9001, 3, -1", 2))
    euler = np.pi**2 * E * 10**4 / 12 / 600**2
    assert result.buckling.factors == pytest.approx([euler] * 2, rel=3e-3)
    assert (result.solver == "layered") == (len(set(layers)) == 1)


def test_long_linear_elements_in_a_ring_of_ties_are_flagged(tmp_path):
    ring = lamellas((7, 8, 9, 11), "AX1, BX0\nBY1, CY0\nCX0, DX1\nDY0, AY1", "C3D8I")
    assert "can stiffen bending" in run(tmp_path, ring, static("*Cload\n9001, 1, 1")).warnings[0]


@pytest.mark.parametrize(
    ("pair", "layers", "locks"), [("BX0, AX1", 9, True), ("AX1, BX0", 9, False), ("BX0, AX1", 6, False)]
)
def test_a_single_tie_on_long_linear_elements_is_flagged_if_it_locks(tmp_path, pair, layers, locks):
    first = Brick("A", (5, 10, 300), (2, 2, 6))
    second = Brick("B", (5, 10, 300), (2, 3, layers), origin=(5, 0, 0), first=5001)
    top = "*Node\n9001, 5, 5, 300\n*Nset, nset=T\nAZ1, BZ1\n*Rigid Body, ref node=9001, nset=T\n"
    holds = f"*Tie, name=t\n{pair}\n*Boundary\nAZ0, 1, 3\nBZ0, 1, 3\n"
    step = buckle("*Cload\n9001, 3, -1")
    result = run(tmp_path, first.text(), second.text(), material(ratio=0), top, holds, step)
    assert (result.buckling.factors[0] > 1.02 * np.pi**2 * E * 10**4 / 12 / 600**2) == locks
    assert any("can stiffen bending" in each for each in result.warnings) == locks


@pytest.mark.parametrize("pair", ["BX0, AX1", "AX1, BX0"])
def test_a_tube_of_long_linear_elements_does_not_lock_along_its_seam(tmp_path, pair):
    """Two tubes, each closed by a tie of its own, with 12 and with 15 layers. They have 16 flat sides."""
    inner = Brick("A", (2, 2 * np.pi, 300), (1, 16, 12), origin=(3, 0, 0), warp=rolled)
    outer = Brick("B", (1, 2 * np.pi, 300), (1, 16, 15), origin=(5, 0, 0), first=5001, warp=rolled)
    top = "*Node\n9001, 0, 0, 300\n*Nset, nset=T\nAZ1, BZ1\n*Rigid Body, ref node=9001, nset=T\n"
    ties = f"*Tie, name=t\n{pair}\nAY0, AY1\nBY0, BY1\n*Boundary\nAZ0, 1, 3\nBZ0, 1, 3\n"
    result = run(
        tmp_path, inner.text(), outer.text(), material(ratio=0), top, ties, buckle("*Cload\n9001, 3, -1")
    )
    second_moment = 16 / 24 * (6**4 - 3**4) * np.sin(np.pi / 8) * (2 + np.cos(np.pi / 8))
    assert result.buckling.factors[0] == pytest.approx(np.pi**2 * E * second_moment / 600**2, rel=0.05)
    assert any("C3D8I elements lock in mode 1" in each and "3 %" in each for each in result.warnings)


@pytest.mark.parametrize("kind", ["C3D8I", "C3D20R"])
@pytest.mark.parametrize("cells", [3, 4])
def test_parts_that_share_their_layers_go_to_the_layered_solver(tmp_path, kind, cells):
    """Turned, and rounded as Abaqus/CAE rounds. A pull across the tie must still pass unchanged."""

    def bricks(warp):
        first = Brick("A", (3, 6.1, 40), (2, 2, 5), kind, warp=warp)
        return first.text() + Brick("B", (1, 6.1, 40), (1, cells, 5), kind, (3, 0, 0), 2001, warp).text()

    holds = "*Tie, name=t\nBX0, AX1\n*Boundary\n1, 1, 2\nAZ0, 3\nBZ0, 3\n2001, 2\n"
    step = static("*Dsload\nAX0, P, -5\nBX1, P, -5")
    exact = run(tmp_path, bricks(None), material(), holds, step)
    assert abs(point_stresses(exact) - [5, 0, 0, 0, 0, 0]).max() < 1e-8
    holds = "*Node\n9001, 0, 0, 0\n*Nset, nset=Z\nAZ0, BZ0\n*Rigid Body, ref node=9001, nset=Z\n"
    holds += "*Tie, name=t\nBX0, AX1\n"
    rounded = bricks(lambda points: (points[:, [1, 2, 0]] + 0.1).astype(np.float32).astype(float))
    turned = run(tmp_path, rounded, material(), holds, static("*Boundary\n9001, 1, 6\n9001, 4, 4, 0.01"))
    assert turned.static.displacements == pytest.approx(np.cross([0.01, 0, 0], turned.mesh.nodes), abs=1e-7)
    assert (exact.solver, turned.solver) == ("layered", "layered")


def test_uniform_stress_passes_between_faces_that_are_collapsed_to_triangles(tmp_path):
    def wedge(points):
        return points * np.column_stack([1 - points[:, 1] / 4, np.ones((len(points), 2))])

    lower = Brick("A", (6, 4, 2), (3, 2, 1), "C3D8", warp=wedge)
    upper = Brick("B", (6, 4, 2), (2, 3, 1), "C3D8", (0, 0, 2), 5001, wedge)
    tie = "*Tie, name=t\nBZ0, AZ1\n"
    result = run(tmp_path, lower.text(), upper.text(), material(), tie, rollers(), static(SQUEEZE))
    assert abs(point_stresses(result) - UNIFORM).max() < 0.01


def test_a_load_on_tied_nodes_reaches_the_supports(tmp_path):
    result = run(
        tmp_path, stack(), "*Tie, name=t\nBZ0, AZ1\n*Boundary\nAZ0, 1, 3\n", static("*Cload\nBZ0, 1, 2")
    )
    assert result.static.reactions["AZ0"].force == pytest.approx([-2 * 18, 0, 0], abs=1e-9)


def test_a_shrink_fit_across_a_curved_tie_matches_lame(tmp_path):
    inner = Brick("A", (5, np.pi / 2, 2), (3, 5, 1), "C3D20", (5, 0, 0), warp=rolled)
    outer = Brick("B", (10, np.pi / 2, 2), (4, 7, 2), "C3D20", (10, 0, 0), 2001, rolled)
    holds = "*Boundary\nAY0, 2\nBY0, 2\nAY1, 1\nBY1, 1\nAZ0, 3\nBZ0, 3\n"
    result = run(
        tmp_path,
        inner.text(),
        outer.text(),
        material(),
        "*Tie, name=t\nBX0, AX1\n",
        holds,
        static("*Dsload\nAX0, P, 1"),
    )
    radii = np.hypot(*result.mesh.nodes[:, :2].T)
    lame = 5**2 / (20**2 - 5**2) / E * ((1 - NU) * radii + (1 + NU) * 20**2 / radii)
    assert np.hypot(*result.static.displacements[:, :2].T) == pytest.approx(lame, rel=3e-3)


def test_the_position_tolerance_decides_what_is_tied(tmp_path):
    pieces = stack(gap=0.5), "*Tie, name=glue{}\nBZ0, AZ1\n", rollers(), static(SQUEEZE)
    with pytest.raises(cf.InputError, match=r"job.inp, line \d+: the tie 'glue' ties nothing"):
        run(tmp_path, "".join(pieces).format(""))
    moved = run(tmp_path, "".join(pieces).format(", position tolerance=0.6"))
    assert moved.static.max_displacement[2] == pytest.approx(5 * 4.5 / E)
    assert "moves nodes by up to 0.5" in moved.warnings[0]


def test_a_gap_that_is_left_open_does_not_hinder_turning(tmp_path):
    tie = "*Tie, name=t, position tolerance=0.3, adjust=NO\nBZ0, AZ1\n"
    plate = "*Node\n9001, 0, 0, 0\n*Rigid Body, ref node=9001, nset=AZ0\n"
    result = run(tmp_path, stack(gap=0.2), tie, plate, static("*Boundary\n9001, 1, 6\n9001, 4, 4, 0.01"))
    assert result.static.displacements == pytest.approx(np.cross([0.01, 0, 0], result.mesh.nodes), abs=1e-12)
    assert result.mesh.nodes[row_of(result, 5001), 2] == 2.2


@pytest.mark.parametrize("pair", ["BZ0, AZ1", "AZ1, BZ0"])
def test_a_post_on_a_wider_slab_is_tied_where_it_stands(tmp_path, pair):
    slab, post = (
        Brick("A", (9, 9, 1), (9, 9, 1)),
        Brick("B", (2.6, 2.6, 8), (3, 3, 4), origin=(3.2, 3.2, 1), first=2001),
    )
    result = run(
        tmp_path,
        slab.text("STIFF") + post.text() + material(ratio=0) + material("STIFF", 1e5 * E),
        f"*Tie, name=t\n{pair}\n*Boundary\nAZ0, 1, 3\n",
        static("*Dsload\nBZ1, P, 5"),
    )
    assert result.static.max_displacement[2] == pytest.approx(5 * 8 / E, rel=1e-4)
    assert any("nodes loose" in each for each in result.warnings) == pair.startswith("A")


@pytest.mark.parametrize(
    "tie",
    [
        "*Tie, name=t, type=NODE TO SURFACE\nBZ0, AZ1\n",
        "*Surface, name=N, type=NODE\nBZ0\n*Tie, name=t\nN, AZ1\n",
        "*Surface, name=N, type=NODE\nAZ1, 1.\n*Tie, name=t\nBZ0, N\n",
        "*Surface Interaction, name=i\n*Contact Pair, interaction=i, tied, adjust=0.1\nBZ0, AZ1\n",
    ],
)
def test_every_way_to_say_tied_ties_a_nested_mesh(tmp_path, tie):
    result = run(tmp_path, stack(upper=(6, 4, 1)), tie, rollers(), static(SQUEEZE))
    assert abs(point_stresses(result) - UNIFORM).max() < 1e-9


ROUGH = (
    "*Surface Interaction, name=i\n1.,\n*Friction, rough\n*Surface Behavior, pressure-overclosure=HARD\n"
    "*Contact Pair, interaction=i, type=SURFACE TO SURFACE\nBZ0, AZ1\n"
)


@pytest.mark.parametrize("kind", ["C3D8I", "C3D20"])
def test_rough_contact_carries_pressure_and_opens_under_a_pull(tmp_path, kind):
    steps = [static(f"*Boundary\nBX0, 1\nBY0, 2\nBZ1, 3, 3, {lift}") for lift in (-0.02, 0.02)]
    pressed, pulled = (
        step.static for step in run(tmp_path, stack(kinds=[kind] * 2), ROUGH, rollers(), *steps).steps
    )
    assert pressed.contacts["BZ0-AZ1"].peak_pressure == pytest.approx(E * 0.02 / 4, rel=2e-3)
    assert pressed.contacts["BZ0-AZ1"].open_area == 0
    assert pulled.contacts["BZ0-AZ1"].open_area == pytest.approx(24)
    assert pulled.reactions["AZ0"].force[2] == pytest.approx(0, abs=1e-9)


def test_a_clearance_closes_before_it_carries_anything(tmp_path):
    step = static("*Boundary\nBX0, 1\nBY0, 2\nBZ1, 3, 3, -0.07")
    result = run(tmp_path, stack(gap=0.05), ROUGH, rollers(), step)
    assert result.static.reactions["AZ0"].force[2] == pytest.approx(24 * E * 0.02 / 4, rel=2e-3)


def test_a_block_that_is_lifted_off_says_so(tmp_path):
    with pytest.raises(cf.AnalysisError, match=r"contact opens.*'B' is free"):
        run(tmp_path, stack(), ROUGH, rollers(), static("*Dsload\nBZ1, P, -5"))


def test_a_perturbation_does_not_close_a_clearance_again(tmp_path):
    closing = static("*Boundary\nBX0, 1\nBY0, 2\nBZ1, 3, 3, -0.07")
    result = run(
        tmp_path,
        stack(gap=0.05),
        ROUGH,
        rollers(),
        closing,
        static("*Boundary\nBZ1, 3, 3, -0.01", ", perturbation"),
    )
    assert result.static.reactions["AZ0"].force[2] == pytest.approx(24 * E * 0.01 / 4, rel=2e-3)
