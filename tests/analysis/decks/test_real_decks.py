"""Decks that Abaqus/CAE wrote, and our own in its style.

The former may not be copied into this repository. They are from pybaqus (MIT licence, with Abaqus's own
answer), sgio (MIT) and pyfem (Apache-2.0), and are read from ../shared/abaqus.
"""

import csv
import json
import re
from pathlib import Path

import numpy as np
import pytest

import columnfe as cf
from columnfe.abaqus.reading.orientations import axes_at

ROOT = Path(__file__).resolve().parents[3]
SHARED = ROOT.parent / "shared" / "abaqus"
EXAMPLE = ROOT / "examples" / "column.inp"


def shared(test):
    return pytest.mark.unshipped(
        pytest.mark.skipif(not SHARED.is_dir(), reason="needs other people's decks, in ../shared/abaqus")(
            test
        )
    )


def records(key):
    """The numbers of each record with this key, in Abaqus's ASCII results file."""
    text = "".join((SHARED / "one-element-c3d8.fil").read_text().splitlines())
    found = re.findall(rf"\*I [12]\d+I {len(str(key))}{key}(?:I 1\d)?((?:D[ -]\d\.\d+D[-+]\d\d)+)", text)
    return np.array(
        [[float(each.replace("D", "E")) for each in re.findall(r"D(.{22})", row)] for row in found]
    )


def table(path, columns):
    with path.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    return rows, np.array([[float(row[column]) for column in columns.split()] for row in rows])


@shared
def test_one_element_gives_abaqus_own_displacements_and_stresses(columnfe):
    run = columnfe("run", SHARED / "one-element-c3d8.inp", "--json", "--out", "out", "--no-figures")
    largest = json.loads(run.out)["static"]["max_displacement"]
    assert largest == pytest.approx([0.005484804966, 0.05991461924, 0.02139020845], rel=1e-9)
    rows, moved = table(Path("out/displacements.csv"), "U1 U2 U3")
    assert [(row["instance"], row["node"]) for row in rows] == [
        ("test_instance", str(n)) for n in range(1, 9)
    ]
    assert moved == pytest.approx(records(101), rel=1e-8, abs=1e-15)
    rows, stresses = table(Path("out/point_stresses.csv"), "S11 S22 S33 S12 S13 S23")
    assert [row["point"] for row in rows] == list("12345678")
    assert stresses == pytest.approx(records(11), rel=1e-8)
    assert table(Path("out/reactions.csv"), "RF1 RF2 RF3")[1].sum(axis=0) == pytest.approx(
        [0, -4000, 0], abs=1e-8
    )


@shared
def test_the_bar_is_read_with_its_material_turned():
    deck = cf.read_abaqus(SHARED / "bar-ortho45-c3d20r.inp")
    axes = axes_at(deck.sections[0].orientation, np.zeros((len(deck.elements), 1, 3)))
    assert np.sort(abs(axes[:, 0, 0])) == pytest.approx(np.tile([0, 0.5**0.5, 0.5**0.5], (400, 1)))


@shared
def test_the_plate_is_read_with_its_instance_turned():
    from scipy.spatial.transform import Rotation

    path = SHARED / "plate-rotated-c3d8.inp"
    text = path.read_text(errors="replace")
    nodes = np.loadtxt(re.search(r"\*Node\n([^*]*)", text)[1].splitlines(), delimiter=",")[:, 1:]
    shift, turn = (
        np.array(row.split(","), dtype=float)
        for row in re.search(r"\*Instance.*\n([^*]*)", text)[1].splitlines()
    )
    axis = (turn[3:6] - turn[:3]) / np.linalg.norm(turn[3:6] - turn[:3])
    placed = Rotation.from_rotvec(turn[6] * axis, degrees=True).apply(nodes + shift - turn[:3]) + turn[:3]
    assert abs(placed - nodes).max() > 1
    assert cf.read_abaqus(path).nodes == pytest.approx(placed)


@shared
@pytest.mark.parametrize("name", ["bar-ortho45-c3d20r.inp", "plate-rotated-c3d8.inp"])
def test_a_deck_without_loads_says_so(columnfe, name):
    run = columnfe("run", SHARED / name)
    assert (run.status, "no loads and no supports" in run.err) == (2, True)


def test_the_thesis_column_from_separate_parts_gives_the_thesis_shortening():
    """Mangut's Abaqus run gave 2.085 mm. This mesh is too coarse for all of the core's indentation."""
    result = cf.analyse(cf.read_abaqus(EXAMPLE))
    assert result.static.shortening == pytest.approx(2.085, rel=0.01)
    weak_axis = 13741 * 50 * 75**3 / 12 + 70000 * 16 * 75**3 / 12
    assert result.buckling.critical_loads[0] == pytest.approx(np.pi**2 * weak_axis / 5000**2, rel=0.01)
    assert result.static.axial_force == pytest.approx(112500, rel=1e-9)
    share = 13741 * 50 / (13741 * 50 + 70000 * 16)
    assert result.static.parts["Core-1"].axial_force == pytest.approx(112500 * share, rel=3e-3)
    assert result.static.reactions["Base"].force == pytest.approx([0, 0, 112500], abs=1e-5)


def test_a_deck_is_saved_like_a_case_and_takes_parameters(columnfe):
    run = columnfe("run", EXAMPLE, "--set", "pressure=3", "--no-figures")
    assert (run.status, "11250" in run.out, "Sheet-2" in run.out) == (0, True, True)
    folder = Path("results/column")
    assert {"report.html", "result.vtu", "stresses.csv"} <= {each.name for each in folder.iterdir()}
    assert cf.load_result(folder).static.load.force == pytest.approx([0, 0, -11250])
    rows, forces = table(folder / "reactions.csv", "RF3")
    assert [(row["step"], row["instance"], row["node"]) for row in rows] == [
        ("Buckling", "", "1"),
        ("Loading", "", "1"),
    ]
    assert forces == pytest.approx(11250)
