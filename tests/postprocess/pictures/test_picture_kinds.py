"""What the views and the .vtu show of beams, loose interfaces, round sections and decks."""

import meshio
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import columnfe as cf
from columnfe.postprocess.pictures import faces
from columnfe.postprocess.pictures.slices import slices
from columnfe.postprocess.pictures.subject import Subject
from columnfe.postprocess.pictures.views import views_of
from tests.support import decks

COARSE = {"mesh.size": 150, "mesh.layers": 8, "analysis.modes": 0}


def scenes(result, view):
    subject = Subject(result)
    return [build() for build in views_of(subject)[view].scenes(subject)]


def area(cut):
    start, end = cut.points[cut.skin.outline.T]
    return abs(np.cross(start, end)[:, 2].sum()) / 2


@pytest.fixture(scope="module")
def stepped(tmp_path_factory):
    """A bar along x in metres, of two kinds of element in one part, under a stress of 2."""
    thick = decks.Brick("A", (1, 0.1, 0.2), (2, 1, 1), "C3D20", origin=(2, 1, 1))
    thin = decks.Brick("B", (2, 0.1, 0.2), (3, 2, 2), "C3D8", origin=(3, 1, 1), first=1001)
    text = "".join(each.text().rpartition("*Solid")[0] for each in (thick, thin))
    text += "*Elset, elset=BAR\nA, B\n*Solid Section, elset=BAR, material=M\n*Tie, name=T\nBX0, AX1\n"
    steps = "*Boundary\nAX0, 1, 3\n" + decks.static("*Dsload\nBX1, P, 2")
    return decks.run(tmp_path_factory.mktemp("deck"), text, decks.material(ratio=0), steps)


def test_a_beam_shows_its_lateral_load_and_its_brace(laminated):
    changes = {"load": {"lateral": [2, 0]}, "column.restraint": "simply-supported", "column.braces": [1750]}
    result = cf.analyse(laminated(**COARSE, **changes))
    labels = [text for _, text in scenes(result, "reactions")[0].labels]
    assert "load 2 kN/m" in labels
    forces = sorted(float(text.split()[2]) for text in labels if text.startswith("Fx"))
    assert forces == pytest.approx([-7 * 5 / 8, -7 * 3 / 16, -7 * 3 / 16], rel=0.05)  # two equal spans
    assert not [text for text in labels if text.startswith(("Fz", "M"))]
    assert "% of the load" not in scenes(result, "cut")[0].caption


def test_slip_has_a_panel_and_a_field(laminated, tmp_path):
    changes = {"interface.kind": "slip", "interface.stiffness": 1, "load.bears_on": "core"}
    result = cf.analyse(laminated(**COARSE, **changes))
    peak, scale = result.static.interfaces["core-laminate"].peak_slip, scenes(result, "deflection")[-1].scale
    assert (scale.label, scale.high) == ("slip (mm)", pytest.approx(peak))
    result.save(tmp_path, figures=False)
    assert np.nanmax(meshio.read(tmp_path / "result.vtu").point_data["interface_slip"]) == pytest.approx(peak)


def test_a_round_column_has_edges_only_at_its_ends_and_a_true_cut():
    column = cf.Column(cf.Solid(diameter=100, core="C24"), length=900, restraint="fixed-free")
    subject = Subject(cf.analyse(column, cf.Load(axial=1), modes=0, mesh=cf.MeshSettings(size=50, layers=3)))
    assert set(subject.points[subject.skin.outline, 2].ravel()) == {0, 900}
    assert area(slices(subject, 400, subject.points)["core"]) == pytest.approx(np.pi * 50**2, rel=0.03)


def test_a_deck_stands_on_its_own_axis_and_names_no_unit(stepped):
    subject = Subject(stepped)
    assert (subject.length, subject.level(1.5)) == (pytest.approx(3), "x = 3.5")
    axial = scenes(stepped, "cut")[1]
    assert list(axial.fields[0].active_scalars) == pytest.approx([-2] * axial.fields[0].n_points)
    for view in ("von_mises", "deflection", "cut", "reactions"):
        for scene in scenes(stepped, view):
            words = (
                f"{scene.caption} {scene.scale and scene.scale.label} {[text for _, text in scene.labels]}"
            )
            assert not [unit for unit in ("mm", "MPa", "kN") if unit in words]
    assert "force (-0.04, 0, 0)" in scenes(stepped, "reactions")[0].caption


def test_a_decks_vtu_has_both_kinds_of_cell_and_its_labels(stepped, tmp_path):
    stepped.save(tmp_path, figures=False)
    grid = meshio.read(tmp_path / "result.vtu")
    labels = {
        block.type: list(own) for block, own in zip(grid.cells, grid.cell_data["element_label"], strict=True)
    }
    assert labels == {"hexahedron20": [1, 2], "hexahedron": list(range(1001, 1013))}
    assert grid.points[grid.point_data["node_label"] == 1001].ravel() == pytest.approx([3, 1, 1])
    assert grid.point_data["displacement"][:, 0] == pytest.approx(
        -2 * (grid.points[:, 0] - 2) / decks.E, abs=1e-9
    )


def test_a_mesh_that_is_not_swept_is_cut_by_a_plane(tmp_path):
    def askew(points):
        points[:, 2] += 0.3 * points[:, 0] * np.sin(np.pi * points[:, 2] / 40)
        return Rotation.from_rotvec([0.5, 0.6, 0.2]).apply(points)

    brick = decks.Brick("A", (2, 3, 40), (2, 2, 8), "C3D20", warp=askew)
    steps = "*Boundary\nAZ0, 1, 3\n" + decks.static("*Dsload\nAZ1, P, 5")
    subject = Subject(decks.run(tmp_path, brick.text(), decks.material(ratio=0), steps))
    (cut,) = slices(subject, 20.2, subject.field("stress")).values()
    assert area(cut) == pytest.approx(6, rel=1e-3)
    assert list(subject.axial(cut.values)) == pytest.approx([-5] * len(cut.points), rel=1e-3)


def test_wedges_have_triangles_for_faces():
    lower, upper = [0, 1, 2, 2, 3, 4, 5, 5], [4, 5, 3, 3, 7, 8, 6, 6]
    outer = faces.outer_faces(np.array([lower, upper]))
    assert sorted(len(set(face)) for face in outer.tolist()) == [3] * 2 + [4] * 6


def test_free_expansion_shows_no_stress_pattern_and_no_reactions(tmp_path):
    brick, material = decks.Brick("A", (9, 9, 1), (2, 2, 1)), decks.material(more="*Expansion\n1e-5\n")
    result = decks.run(tmp_path, brick.text(), material, decks.rollers(), decks.static("*Temperature\nA, 10"))
    assert [scenes(result, view)[0].scale.high for view in ("von_mises", "cut")] == [1, 1]
    assert scenes(result, "reactions")[0].labels == []
