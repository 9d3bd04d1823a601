"""CalculiX on our own meshes."""

import re
import subprocess

import numpy as np
import pytest

import columnfe as cf
from benchmarks.calculix import read_answers, write_deck
from columnfe.fem import geometric_stiffness as geometric_stiffness
from tests.support.decks import Brick, lines, material, run, static


@pytest.mark.usefixtures("calculix")
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"mesh__element": "hex20", "column__restraint": "fixed-free", "section__faces": ["x+", "y+"]},
        {"materials__timber__grain_angle": 25, "materials__timber__G_LT": 400, "load__eccentricity": [5, 9]},
    ],
)
def test_calculix_gives_the_same_answers(laminated, tmp_path, monkeypatch, changes):
    case = laminated(mesh__size=75, mesh__layers=12, load__axial=150_000, analysis__modes=3, **changes)
    subprocess.run(write_deck(case, tmp_path), cwd=tmp_path, check=True, capture_output=True)
    theirs = read_answers(tmp_path)
    assert cf.analyse(case).buckling.factors == pytest.approx(theirs.factors, rel=0.015)

    # All of that 1.5 % is the plates' own geometric stiffness, which CalculiX leaves out.
    monkeypatch.setattr(geometric_stiffness, "_rigid_body_term", lambda *_: np.zeros((3, 3)))
    ours = cf.analyse(case)
    assert ours.static.shortening == pytest.approx(theirs.shortening, rel=1e-6)
    assert ours.buckling.factors == pytest.approx(theirs.factors, rel=1e-5)


def calculix_tables(folder, job):
    """The last table of displacements by label, and the buckling factors."""
    subprocess.run(["ccx", job], cwd=folder, check=True, capture_output=True)
    text, number = (folder / f"{job}.dat").read_text(), r"\s+([-+]?\d\.\d+E[-+]\d+)"
    rows = re.findall(rf"^\s+(\d+){number * 3}\s*$", text.rpartition("displacements")[2], re.MULTILINE)
    factors = re.findall(rf"^\s+\d+{number}\s*$", text, re.MULTILINE)
    return {int(label): np.array(values, dtype=float) for label, *values in rows}, np.array(
        factors, dtype=float
    )


@pytest.mark.usefixtures("calculix")
@pytest.mark.parametrize(
    ("name", "changes"),
    [("laminated", {}), ("encased", {"mesh.size": 100}), ("laminated", {"mesh.sizes.laminate": 70})],
    ids=["laminated", "encased", "tied"],
)
def test_calculix_runs_an_exported_case(cases, tmp_path, name, changes):
    case = cf.load_case(
        cases / f"{name}.toml", {"mesh.size": 150, "mesh.layers": 8, "analysis.modes": 2} | changes
    )
    cf.export(case, tmp_path / "job.inp", dialect="calculix")
    assert ("*EQUATION" in (tmp_path / "job.inp").read_text()) == ("mesh.sizes.laminate" in changes)
    (moved, factors), ours = calculix_tables(tmp_path, "job"), cf.analyse(case)
    assert -list(moved.values())[2][2] == pytest.approx(ours.static.shortening, rel=1e-6)
    assert factors == pytest.approx(ours.buckling.factors, rel=0.015)


@pytest.mark.usefixtures("calculix")
@pytest.mark.parametrize("kind", ["C3D20", "C3D20R"])
def test_calculix_reads_a_deck_as_we_do(tmp_path, kind):
    bar = Brick("A", (4, 6, 20), (2, 3, 4), kind)
    timber = (
        "*Material, name=M\n*Elastic, type=ENGINEERING CONSTANTS\n900, 200, 100, 0.3, 0.4, 0.45, 80, 60\n20\n"
        "*Density\n0.1\n*Expansion, type=ORTHO\n1e-4, 3e-4, 5e-4\n"
        "*Orientation, name=o\n1, 0.5, 3, -1, 2, 0\n"
    )
    links = (
        f"*Equation\n3\n{bar.at(0, 0, 20)}, 1, 2., {bar.at(4, 0, 20)}, 2, -1., {bar.at(4, 6, 10)}, 3, 0.5\n"
        f"*Nset, nset=R\n{bar.at(4, 6, 20)}\n*Transform, nset=R, type=C\n0, 0, 0, 0, 0, 1\n"
        "*Initial Conditions, type=TEMPERATURE\nA, 10.\n*Amplitude, name=half\n0., 0., 2., 1.\n"
    )
    heat = lines(zip(bar.labels, 10 + bar.points @ [1, 2, 0.5], strict=True))
    steps = (
        static(
            "*Boundary\nAZ0, 1, 3\n*Dload\nAX1, P4, 0.1\nAY0, P3, 0.3\nA, GRAV, 2., 0.6, 0., "
            "-0.8\n*Cload\nR, 1, 5."
        ),
        static(
            "*Dload\nAX1, P4, -0.2\n*Cload, op=NEW, amplitude=half\nR, 3, 4.\n*Boundary\nR, 2, 2, "
            f"0.1\n*Temperature\n{heat}*Node Print, nset=A, global=YES\nU"
        ),
    )
    ours = run(tmp_path, bar.text("M", "o"), timber, links, *steps).static.displacements
    theirs = np.array(list(calculix_tables(tmp_path, "job")[0].values()))
    assert ours == pytest.approx(theirs, abs=2e-6 * abs(theirs).max())


@pytest.mark.usefixtures("calculix")
@pytest.mark.parametrize("kind", ["C3D20", "C3D20R"])
def test_a_steep_temperature_and_a_pressure_on_a_surface_by_dload(tmp_path, kind):
    pieces = (
        Brick("A", (4, 3, 10), (2, 2, 3), kind).text() + material(more="*Expansion\n1e-3\n"),
        "*Surface, name=side\nAY1, S5\n*Boundary\nAZ0, 1, 3\n*Initial Conditions, type=TEMPERATURE\nA, 5.\n",
        static("*Temperature\nA, 20.\nAX1, 80.\n*Dload\nside, P, 0.5\n*Node Print, nset=A\nU"),
    )
    ours = run(tmp_path, *pieces).static.displacements
    theirs = np.array(list(calculix_tables(tmp_path, "job")[0].values()))
    assert ours == pytest.approx(theirs, abs=2e-6 * abs(theirs).max())


@pytest.mark.usefixtures("calculix")
@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        ("*Dload\nA, GRAV, 3., 1., 0., 0.", "*Dload\nA, GRAV, 1., 0., 1., 0.", ""),
        ("*Dload\nA, GRAV, 3., 1., 0., 0.", "*Dload\nA, GRAV, 1., 1., 0., 0.", ""),
        ("*Dsload\nside, P, 1.", "*Dload\nAY1, P5, 2.", ""),
        ("*Dsload\nside, P, 1.", "*Dload\nAX1, P4, 2.", ""),
        ("*Dsload\nside, P, 1.", "*Dload, op=NEW\nAX1, P4, 2.", ""),
        ("*Cload\nAZ1, 3, -10.", "*Cload\nAZ1, 1, 1.", ", perturbation"),
    ],
)
def test_a_warning_says_when_calculix_would_carry_loads_over_otherwise(tmp_path, first, second, options):
    model = Brick("A", (4, 3, 10), (1, 1, 2), "C3D20").text() + material(more="*Density\n1.\n")
    model += "*Surface, name=side\nAY1, S5\n*Boundary\nAZ0, 1, 3\n"
    ours = run(tmp_path, model, static(first), static(f"{second}\n*Node Print, nset=A\nU", options))
    theirs = np.array(list(calculix_tables(tmp_path, "job")[0].values()))
    differs = abs(ours.static.displacements - theirs).max() > 1e-5 * abs(theirs).max()
    assert any("CalculiX" in each for each in ours.warnings) == differs


@pytest.mark.usefixtures("calculix")
def test_calculix_agrees_on_springs_at_the_plates_and_in_a_brace(laminated, tmp_path):
    supports = {"column__base_spring": [3e9, 1e9], "column__braces": [{"height": 2100, "stiffness": 400}]}
    mesh = {"mesh__size": 150, "mesh__layers": 10, "analysis__modes": 0}
    case = laminated(column__restraint="fixed-free", load__eccentricity=[5, 9], **supports, **mesh)
    cf.export(case, tmp_path / "job.inp", dialect="calculix")
    (moved, _), ours = calculix_tables(tmp_path, "job"), cf.analyse(case)
    top = ours.static.displacements[ours.mesh.nodes[:, 2] == ours.mesh.nodes[:, 2].max()].mean(axis=0)
    assert list(moved.values())[2] == pytest.approx(top, rel=1e-5)
